//! Why a program cannot run in a browser.

use codespan_reporting::diagnostic::Label;
use cranelift_entity::EntitySet;
use rpcc_abi::{Browser, Prim, Tier};
use rpcc_frontend::core::{Definition, Expr, ExprKind, GlobalId, Loc, Program, library_reaching};
use rpcc_frontend::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The client may reach this primitive, which a browser lacks.
    Unavailable(Prim),
}

impl Error {
    pub(crate) fn check(prim: Prim) -> Result<(), Error> {
        if prim.browser() == Browser::Absent { Err(Error::Unavailable(prim)) } else { Ok(()) }
    }

    /// It points at each place outside server code where the program names a function that needs the primitive.
    pub fn diagnostic(self, program: &Program) -> Diagnostic {
        let Error::Unavailable(prim) = self;
        let functions = library_reaching(&program.globals, |other| other == prim);
        let mut places = Vec::new();
        for global in program.globals.values().filter(|global| !global.library) {
            if let Definition::Constant(expr) | Definition::Computed(expr) = &global.definition {
                find(expr, true, &functions, &mut places);
            }
        }
        let first = places.first().map(|&(id, _)| id).or(functions.iter().next());
        let name = first.map_or(prim.name().to_owned(), |id| program.globals[id].qualified_name());
        Diagnostic::error()
            .with_message(format!("a browser has no `{name}`"))
            .with_labels_iter(places.iter().map(|(_, span)| {
                Label::primary(span.file, span.range()).with_message("the client may call it here")
            }))
            .with_note("with `--web`, only a server function can use it")
    }
}

fn find(
    expr: &Expr,
    may_be_client: bool,
    functions: &EntitySet<GlobalId>,
    places: &mut Vec<(GlobalId, Span)>,
) {
    let may_be_client = match expr.kind {
        ExprKind::Lam { loc, .. } => loc != Loc::Tier(Tier::Server),
        _ => may_be_client,
    };
    if let ExprKind::Global(id) = expr.kind {
        places.extend((may_be_client && functions.contains(id)).then_some((id, expr.span)));
    }
    expr.for_each_child(|child| find(child, may_be_client, functions, places));
}
