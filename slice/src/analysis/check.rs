//! Checks that need instances. They follow the flow analysis, which tells live code from dead in the
//! same way in every dispatch mode.

use rpcc_abi::TypeUse;
use rpcc_abi::object::{Header, MAX_UNBOXED_FIELDS};
use rpcc_frontend::Span;
use rpcc_frontend::core::Builtin;
use rpcc_mono::ir::{ExprKind, Program};
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::analysis::flow::{Flow, Site};
use crate::analysis::units::Units;

/// A signature's dynamic locations are the bits of one word.
const MAX_SIGNATURE_LOCATIONS: usize = 64;

pub(crate) fn check(program: &mut Program, flow: &Flow, units: &Units) -> Vec<Error> {
    let mut errors = Vec::new();
    for &(instance, span) in &flow.host_entries {
        errors.push(Error::HostEntry { name: program.instances[instance].name.clone(), span });
    }
    for (id, site) in Flow::calls_at_start(program) {
        let (name, binding) = (program.instances[id].name.clone(), program.instances[id].span);
        errors.push(Error::ServerBindingCallsClient { name, binding, span: site.blame });
    }
    let mut checker = Checker { program, errors, opaque: FxHashMap::default() };
    flow.crossings.iter().for_each(|&(site, index)| checker.crossing(site, index));
    flow.prims.iter().for_each(|&site| checker.prim(site));
    // A closure that is built for the other tier can only run by being sent there.
    for (&lambda, _) in flow.units.iter().filter(|(_, unit)| unit.entry.is_some() || unit.is_callback) {
        for &var in &units[&lambda].captures {
            let (ty, span) = (checker.program.vars[var].ty, checker.program.exprs[lambda].span);
            checker.needs_exact(ty, "sent to the other tier", span);
        }
    }
    checker.object_sizes();
    in_source_order(checker.errors)
}

/// One error for each place.
fn in_source_order(mut errors: Vec<Error>) -> Vec<Error> {
    errors.sort_by_key(Error::span);
    errors.dedup_by_key(|error| error.span());
    errors
}

struct Checker<'a> {
    program: &'a mut Program,
    errors: Vec<Error>,
    /// Whether a value of each type can hold an opaque one.
    opaque: FxHashMap<Ty, bool>,
}

impl Checker<'_> {
    fn needs_exact(&mut self, ty: Ty, verb: &'static str, span: Span) {
        let types = &mut self.program.types;
        if *self
            .opaque
            .entry(ty)
            .or_insert_with(|| find_part(types, ty, |head| head == Head::Opaque).is_some())
        {
            self.errors.push(Error::Opaque { verb, ty: types.show(ty), span });
        }
    }

    fn crossing(&mut self, site: Site, index: usize) {
        let ExprKind::App { function, .. } = self.program.exprs[site.expr].kind else { return };
        let arrow = self.program.types.arrows(self.program.exprs[function].ty).nth(index);
        if let Some((param, _, result)) = arrow {
            self.needs_exact(param, "sent to the other tier", site.blame);
            self.needs_exact(result, "sent to the other tier", site.blame);
        }
    }

    fn prim(&mut self, site: Site) {
        let expr = &self.program.exprs[site.expr];
        let ExprKind::Prim(prim, args) = &expr.kind else { return };
        let (prim, span) = (*prim, site.blame);
        let operands: Vec<Ty> = args.iter().map(|&arg| self.program.exprs[arg].ty).chain([expr.ty]).collect();
        let Some(verb) = prim.type_use().verb() else { return };
        let mut variables = FxHashSet::default();
        for ty in operands {
            self.needs_exact(ty, verb, span);
            let types = &mut self.program.types;
            types.for_each_variable(ty, &mut |var| _ = variables.insert(var));
            if prim.type_use() == TypeUse::Json
                && let Some(part) = find_part(types, ty, has_no_json)
            {
                self.errors.push(Error::NotJson { ty: types.show(ty), part: types.show(part), span });
            }
        }
        if prim.type_use() == TypeUse::Sealed && variables.len() > MAX_SIGNATURE_LOCATIONS {
            self.errors.push(Error::TooLarge {
                what: "dynamic locations",
                limit: MAX_SIGNATURE_LOCATIONS,
                span,
            });
        }
    }

    /// Every value must fit an object's header, be it built by the program or read from a message or JSON.
    fn object_sizes(&mut self) {
        let Program { types, exprs, .. } = self.program;
        let mut seen = FxHashSet::default();
        for expr in exprs.values() {
            let mut stack = vec![expr.ty];
            while let Some(ty) = stack.pop() {
                if seen.insert(ty)
                    && let Some((what, limit)) = excess(types, ty, &mut stack)
                {
                    self.errors.push(Error::TooLarge { what, limit, span: expr.span });
                }
            }
        }
    }
}

/// What a type has too many of, and the limit. Adds the types inside it to `parts`.
fn excess(types: &mut Types, ty: Ty, parts: &mut Vec<Ty>) -> Option<(&'static str, usize)> {
    const MAX_CONSTRUCTORS: usize = Header::MAX_TAG as usize + 1;
    let constructors = match types.head(ty) {
        Head::Data(data) => types.datas[data].constructors.len(),
        Head::Tuple => 1,
        Head::Family(_) => return None,
        _ => {
            parts.extend(&types.node(ty).args);
            return None;
        }
    };
    if constructors > MAX_CONSTRUCTORS {
        return Some(("constructors in one data type", MAX_CONSTRUCTORS));
    }
    for tag in 0..constructors as u32 {
        let fields = types.fields(ty, tag);
        if fields.iter().filter(|&&field| !types.is_boxed(field)).count() > MAX_UNBOXED_FIELDS {
            return Some(("unboxed fields", MAX_UNBOXED_FIELDS));
        }
        parts.extend(fields.iter());
    }
    None
}

fn has_no_json(head: Head) -> bool {
    matches!(
        head,
        Head::Fun | Head::Family(_) | Head::Builtin(Builtin::Ref | Builtin::Table | Builtin::Sealed)
    )
}

/// The type of some value that a value of type `ty` can hold, looking into neither functions nor seals.
fn find_part(types: &mut Types, ty: Ty, wanted: impl Fn(Head) -> bool) -> Option<Ty> {
    let mut seen = FxHashSet::default();
    let mut stack = vec![ty];
    while let Some(ty) = stack.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match types.head(ty) {
            head if wanted(head) => return Some(ty),
            Head::Data(data) => {
                for tag in 0..types.datas[data].constructors.len() as u32 {
                    stack.extend(types.fields(ty, tag).iter());
                }
            }
            Head::Tuple | Head::Builtin(Builtin::Array | Builtin::MutableArray | Builtin::Ref) => {
                stack.extend(&types.node(ty).args)
            }
            _ => {}
        }
    }
    None
}
