//! The verifier finds each sort of fault, when one is planted in valid core.

mod support;

use rpcc_frontend::core::{Definition, Expr, ExprKind, Fault, Loc, Tier, verify};
use support::check_text;

/// The verdict once `plant` has changed the right side of `f`.
fn fault_in(source: &str, plant: impl FnOnce(&mut Expr)) -> Fault {
    let mut program = check_text(source).program.unwrap();
    verify(&program).unwrap();
    let global = program.globals.values_mut().find(|global| global.name == "f").unwrap();
    let (Definition::Constant(body) | Definition::Computed(body)) = &mut global.definition else { panic!() };
    plant(body);
    verify(&program).unwrap_err().fault
}

#[test]
fn a_wrong_location_or_order_of_items() {
    let relocate = |body: &mut Expr| {
        let ExprKind::Lam { loc, .. } = &mut body.kind else { panic!() };
        *loc = Loc::Tier(Tier::Client);
    };
    assert_eq!(fault_in(r"f = \server: x. x + 1", relocate), Fault::WrongType);
    let swap = |body: &mut Expr| {
        let ExprKind::Tuple(items) = &mut body.kind else { panic!() };
        items.reverse();
    };
    assert_eq!(fault_in("f = (1, True)", swap), Fault::WrongType);
}

#[test]
fn a_local_or_a_variable_out_of_scope() {
    let drop_statements = |body: &mut Expr| {
        let ExprKind::Block(stmts, _) = &mut body.kind else { panic!() };
        stmts.clear();
    };
    assert_eq!(fault_in("f = let { x = 1 } x end", drop_statements), Fault::UnboundLocal);
    let unbind = |body: &mut Expr| {
        let ExprKind::Block(_, result) = &mut body.kind else { panic!() };
        let ExprKind::App(function, _) = &mut result.kind else { panic!() };
        let ExprKind::LocApp(_, loc) = &mut function.kind else { panic!() };
        *loc = Loc::Bound(0);
    };
    assert_eq!(fault_in("f = do { (); not True }", unbind), Fault::UnboundVariable);
}

#[test]
fn a_form_that_later_passes_do_not_expect() {
    let compute = |body: &mut Expr| body.kind = ExprKind::Block(Vec::new(), Box::new(body.clone()));
    assert_eq!(fault_in("f = 1", compute), Fault::NotAValue);
    let drop_field = |body: &mut Expr| body.kind = ExprKind::Construct { tag: 1, fields: Vec::new() };
    assert_eq!(fault_in("f = Some 1", drop_field), Fault::Malformed);
    let split = |whole: &mut Expr| {
        let ExprKind::Lam { loc, params, body } = &mut whole.kind else { panic!() };
        let kind = ExprKind::Lam { loc: *loc, params: params.split_off(1), body: body.clone() };
        **body = Expr { kind, ty: whole.ty.children().last().unwrap().clone(), span: whole.span };
    };
    assert_eq!(fault_in(r"f = \server: x y. x + y", split), Fault::NotJoined);
}

#[test]
fn a_computed_binding_that_is_never_computed() {
    let mut program = check_text("f = 1 + 1").program.unwrap();
    program.order.clear();
    assert_eq!(verify(&program).unwrap_err().fault, Fault::WrongOrder);
}
