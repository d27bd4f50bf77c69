//! Checks that need instances. They follow the flow analysis, which tells live code from dead in the
//! same way in every dispatch mode.

use rpcc_abi::object::{Header, MAX_UNBOXED_FIELDS};
use rpcc_abi::{Prim, TypeUse};
use rpcc_frontend::core::Builtin;
use rpcc_mono::ir::{ExprKind, Program};
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::FxHashSet;

use crate::analysis::clientless;
use crate::analysis::flow::{Flow, Site, calls_at_start};
use crate::error::Error;

/// A signature's dynamic locations are the bits of one word.
const MAX_SIGNATURE_LOCATIONS: usize = 64;

pub(crate) fn check(program: &mut Program, flow: &Flow) -> Vec<Error> {
    let mut errors = Vec::new();
    for &(instance, span) in &flow.host_entries {
        errors.push(Error::HostEntry { name: program.instances[instance].name.clone(), span });
    }
    for (id, site) in calls_at_start(program) {
        let (name, binding) = (program.instances[id].name.clone(), program.instances[id].span);
        errors.push(Error::ServerBindingCallsClient { name, binding, span: site.blame });
    }
    clientless::check(program, &mut errors);
    let mut checker = Checker { program, errors };
    flow.prims.iter().for_each(|&site| checker.prim(site));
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
}

impl Checker<'_> {
    fn prim(&mut self, site: Site) {
        let expr = &self.program.exprs[site.expr];
        let ExprKind::Prim(prim, args) = &expr.kind else { return };
        let (prim, span) = (*prim, site.blame);
        let operands: Vec<Ty> = args.iter().map(|&arg| self.program.exprs[arg].ty).chain([expr.ty]).collect();
        let mut variables = FxHashSet::default();
        for ty in operands {
            let types = &mut self.program.types;
            types.for_each_variable(ty, &mut |var| _ = variables.insert(var));
            if prim.type_use() == TypeUse::Json
                && let Some(part) = find_part(types, ty, has_no_json)
            {
                let (ty, part) = (types.show(ty), types.show(part));
                self.errors.push(match prim {
                    Prim::Arbitrary | Prim::Shrink => Error::NotArbitrary { ty, part, span },
                    _ => Error::NotJson { ty, part, span },
                });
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
        Head::Forall(_) => return None,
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
    }
    parts.extend(if types.head(ty) == Head::Tuple {
        types.node(ty).args.to_vec()
    } else {
        types.all_fields(ty)
    });
    None
}

fn has_no_json(head: Head) -> bool {
    matches!(
        head,
        Head::Fun | Head::Forall(_) | Head::Builtin(Builtin::Ref | Builtin::Table | Builtin::Sealed)
    )
}

/// The type of some value that a value of type `ty` can hold, looking into neither functions nor seals.
pub(super) fn find_part(types: &mut Types, ty: Ty, wanted: impl Fn(Head) -> bool) -> Option<Ty> {
    let mut seen = FxHashSet::default();
    let mut stack = vec![ty];
    while let Some(ty) = stack.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match types.head(ty) {
            head if wanted(head) => return Some(ty),
            Head::Data(_) => stack.extend(types.all_fields(ty)),
            Head::Tuple | Head::Builtin(Builtin::Array | Builtin::MutableArray | Builtin::Ref) => {
                stack.extend(&types.node(ty).args)
            }
            _ => {}
        }
    }
    None
}
