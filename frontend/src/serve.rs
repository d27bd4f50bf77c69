//! The main file's `serve`, to which the server gives its HTTP requests.
//!
//! It becomes the value of one more `server` binding, so later passes and the runtime need no other way to hold it.

use rpcc_abi::descriptor::SERVE;

use crate::core::{Arg, Definition, Expr, ExprKind, Global, GlobalId, Loc, Program, Tier, Type, TypeKind};
use crate::library::HTTP;
use crate::report::{Report, Reports};

const SIGNATURE: &str = "serve : Http.Request -server-> Http.Response";

pub fn bind(program: &mut Program, reports: &mut Reports) {
    let mut globals = program.globals.iter();
    let serve = globals.find(|(_, global)| global.module.is_empty() && global.name == "serve");
    let (Some((id, serve)), Some(request), Some(response)) =
        (serve, http_type(program, "Request"), http_type(program, "Response"))
    else {
        return;
    };
    let span = serve.span;
    let Some(handler) = instantiated(id, serve, &request) else { return };
    let wanted = Type::new(TypeKind::Fun(request.clone(), Loc::Tier(Tier::Server), response.clone()));
    if handler.ty != wanted {
        if handler.ty.children().any(|part| [&request, &response].contains(&part)) {
            let report = Report::warning("this `serve` gets no requests", span, "it has another type");
            reports.push(report.help(format!("the server calls only `{SIGNATURE}`")));
        }
    } else if matches!(serve.definition, Definition::Computed(_)) {
        let report =
            Report::error("`serve` runs with no client", span, "but the client computes this binding");
        reports
            .push(report.help(r"write `server serve = ...`, or make it a function: `serve = \request. ...`"));
    } else {
        let binding = program.globals.push(Global {
            name: SERVE.to_owned(),
            module: String::new(),
            library: true,
            host: false,
            test: None,
            foreign: None,
            ty: wanted,
            definition: Definition::Server(handler),
            span,
        });
        program.order.push(binding);
    }
}

fn http_type(program: &Program, name: &str) -> Option<Type> {
    let (id, _) =
        program.datas.iter().find(|(_, data)| data.library && data.module == HTTP && data.name == name)?;
    Some(Type::new(TypeKind::Data(id, Vec::new(), Vec::new())))
}

/// `serve` on the server. One that ignores its request takes any type.
fn instantiated(id: GlobalId, serve: &Global, request: &Type) -> Option<Expr> {
    let (span, server) = (serve.span, Loc::Tier(Tier::Server));
    let mut value = Expr { kind: ExprKind::Global(id), ty: serve.ty.clone(), span };
    while let TypeKind::Forall(binder, _) = value.ty.kind() {
        let (ty, kind) = match binder.is_loc() {
            true => (value.ty.instantiate(&Arg::Loc(server))?, ExprKind::LocApp(value.into(), server)),
            false => (
                value.ty.instantiate(&Arg::Type(request.clone()))?,
                ExprKind::TyApp(value.into(), request.clone()),
            ),
        };
        value = Expr { kind, ty, span };
    }
    Some(value)
}
