//! Errors that show only in instances. They follow the flow analysis, which tells live code from dead in
//! the same way in every dispatch mode.

use codespan_reporting::diagnostic::Label;
use rpcc_abi::Prim;
use rpcc_abi::object::Header;
use rpcc_frontend::core::Builtin;
use rpcc_frontend::{Diagnostic, Span};
use rpcc_mono::ir::{ExprKind, InstanceKind, Program};
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::{Flow, Site};
use crate::units::Units;

/// A signature's dynamic locations are the bits of one word.
const MAX_SIGNATURE_LOCATIONS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Error {
    HostEntry {
        name: String,
        span: Span,
    },
    ServerBindingCallsClient {
        name: String,
        binding: Span,
        span: Span,
    },
    /// A value whose exact type is not kept would be sent, compared or shown.
    Opaque {
        verb: &'static str,
        ty: String,
        span: Span,
    },
    NotJson {
        ty: String,
        part: String,
        span: Span,
    },
    TooLarge {
        what: &'static str,
        limit: usize,
        span: Span,
    },
}

impl Error {
    fn span(&self) -> Span {
        match self {
            Error::HostEntry { span, .. }
            | Error::ServerBindingCallsClient { span, .. }
            | Error::Opaque { span, .. }
            | Error::NotJson { span, .. }
            | Error::TooLarge { span, .. } => *span,
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let span = self.span();
        let error = |message: String, label: &str| {
            Diagnostic::error()
                .with_message(message)
                .with_label(Label::primary(span.file, span.range()).with_message(label))
        };
        match self {
            Error::HostEntry { name, .. } => {
                error(format!("client code names the host function `{name}` at `server`"), "in one instance of this")
                    .with_note("a client could then call it on the server with any argument")
                    .with_note(format!("wrap it in a server function that decides what to allow: `\\server: x. {name} x`"))
            }
            Error::ServerBindingCallsClient { name, binding, .. } => {
                error(format!("the server binding `{name}` may not call the client"), "this runs on the client")
                    .with_label(Label::secondary(binding.file, binding.range()).with_message("computed when the server starts"))
            }
            Error::Opaque { verb, ty, .. } => {
                error(format!("a value of type `{ty}` cannot be {verb}"), "its exact type is needed here").with_note(
                    "polymorphic recursion makes ever larger types of it, so it is compiled once for all of them (`?`)",
                )
            }
            Error::NotJson { ty, part, .. } => {
                error(format!("`{ty}` has no JSON form"), &format!("because of `{part}`"))
                    .with_note("JSON holds no function, reference, table or sealed value")
            }
            Error::TooLarge { what, limit, .. } => error(format!("more than {limit} {what}"), "in this value"),
        }
    }
}

pub(crate) fn check(program: &mut Program, flow: &Flow, units: &Units) -> Vec<Error> {
    let mut errors = Vec::new();
    for &(instance, span) in &flow.host_entries {
        errors.push(Error::HostEntry { name: program.instances[instance].name.clone(), span });
    }
    for &id in &program.order {
        let binding = &program.instances[id];
        if binding.kind != InstanceKind::Computed
            && let Some((site, _)) = Flow::of_calls(program, id).crossings.first()
        {
            let name = binding.name.clone();
            errors.push(Error::ServerBindingCallsClient { name, binding: binding.span, span: site.blame });
        }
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
    checker.data_types();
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
        let types = &self.program.types;
        let mut arrows = std::iter::successors(types.as_fun(self.program.exprs[function].ty), |arrow| {
            types.as_fun(arrow.2)
        });
        if let Some((param, _, result)) = arrows.nth(index) {
            self.needs_exact(param, "sent to the other tier", site.blame);
            self.needs_exact(result, "sent to the other tier", site.blame);
        }
    }

    fn prim(&mut self, site: Site) {
        let expr = &self.program.exprs[site.expr];
        let ExprKind::Prim(prim, args) = &expr.kind else { return };
        let (prim, span) = (*prim, site.blame);
        let operands: Vec<Ty> = args.iter().map(|&arg| self.program.exprs[arg].ty).chain([expr.ty]).collect();
        let verb = match prim {
            Prim::Show => "shown",
            Prim::Seal | Prim::Unseal => "sealed",
            Prim::TableGet | Prim::TablePut | Prim::TableRemove | Prim::TableRange => "stored",
            _ if prim.is_comparison() || prim == Prim::Compare => "compared",
            Prim::JsonEncode | Prim::JsonDecode => "written as JSON",
            _ => return,
        };
        let mut variables = FxHashSet::default();
        for ty in operands {
            self.needs_exact(ty, verb, span);
            let types = &mut self.program.types;
            types.for_each_variable(ty, &mut |var| _ = variables.insert(var));
            if matches!(prim, Prim::JsonEncode | Prim::JsonDecode)
                && let Some(part) = find_part(types, ty, has_no_json)
            {
                self.errors.push(Error::NotJson { ty: types.show(ty), part: types.show(part), span });
            }
        }
        if matches!(prim, Prim::Seal | Prim::Unseal) && variables.len() > MAX_SIGNATURE_LOCATIONS {
            self.errors.push(Error::TooLarge {
                what: "dynamic locations",
                limit: MAX_SIGNATURE_LOCATIONS,
                span,
            });
        }
    }

    /// A tag must fit an object's header.
    fn data_types(&mut self) {
        let limit = Header::MAX_TAG as usize + 1;
        for expr in self.program.exprs.values() {
            if matches!(expr.kind, ExprKind::Construct { tag, .. } if tag > Header::MAX_TAG) {
                self.errors.push(Error::TooLarge {
                    what: "constructors in one data type",
                    limit,
                    span: expr.span,
                });
            }
        }
    }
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
            Head::Tuple | Head::Builtin(Builtin::Array | Builtin::Ref) => stack.extend(&types.node(ty).args),
            _ => {}
        }
    }
    None
}
