//! Why a program cannot run in a browser.

use codespan_reporting::diagnostic::Label;
use rpcc_abi::{Prim, Tier};
use rpcc_frontend::core::{Definition, Expr, ExprKind, Loc, Program};
use rpcc_frontend::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The client may call this host function, which a browser lacks.
    Unavailable { module: &'static str, name: &'static str },
}

impl Error {
    pub(crate) fn check(prim: Prim) -> Result<(), Error> {
        let (module, name) = match prim {
            Prim::SysArgs => ("Sys", "args"),
            Prim::SysEnv => ("Sys", "env"),
            Prim::SysExit => ("Sys", "exit"),
            Prim::SysReadFile => ("Sys", "readFile"),
            Prim::SysWriteFile => ("Sys", "writeFile"),
            Prim::SysAppendFile => ("Sys", "appendFile"),
            Prim::HashPassword => ("Crypto", "hashPassword"),
            Prim::VerifyPassword => ("Crypto", "verifyPassword"),
            _ => return Ok(()),
        };
        Err(Error::Unavailable { module, name })
    }

    /// It points at each place outside server code where the program names the function.
    pub fn diagnostic(self, program: &Program) -> Diagnostic {
        let Error::Unavailable { module, name } = self;
        let is_it = |expr: &Expr| {
            let ExprKind::Global(id) = expr.kind else { return false };
            program.globals[id].module == module && program.globals[id].name == name
        };
        let mut places = Vec::new();
        for global in program.globals.values().filter(|global| !global.library) {
            if let Definition::Constant(expr) | Definition::Computed(expr) = &global.definition {
                find(expr, true, &is_it, &mut places);
            }
        }
        Diagnostic::error()
            .with_message(format!("a browser has no `{module}.{name}`"))
            .with_labels_iter(places.iter().map(|span| {
                Label::primary(span.file, span.range()).with_message("the client may call it here")
            }))
            .with_note("with `--web`, only a server function can use it")
    }
}

fn find(expr: &Expr, may_be_client: bool, is_it: &impl Fn(&Expr) -> bool, places: &mut Vec<Span>) {
    let may_be_client = match expr.kind {
        ExprKind::Lam { loc, .. } => loc != Loc::Tier(Tier::Server),
        _ => may_be_client,
    };
    places.extend((may_be_client && is_it(expr)).then_some(expr.span));
    expr.for_each_child(|child| find(child, may_be_client, is_it, places));
}
