//! The verifier refuses a program that has been damaged.

use rpcc_frontend::core;
use rpcc_frontend::{NoImports, Options};
use rpcc_mono::ir::{self, ExprKind};
use rpcc_mono::types::{Loc, Types};

const SOURCE: &str = "
    pair : Int -client-> (Int, Int) = \\n. (n, 1);
    other : Int -client-> Int = \\m. m;
    main = pair (other 1)";

fn checked() -> core::Program {
    let program =
        rpcc_frontend::check("main.rl", SOURCE.as_bytes(), &mut NoImports, &Options::default()).program;
    program.filter(|program| core::verify(program).is_ok()).expect("the program is valid")
}

/// Damages the first expression for which `damage` says that it has.
fn fault(damage: impl Fn(&mut ir::Expr, &ir::Program) -> bool) -> String {
    let intact = rpcc_mono::monomorphize(&checked(), rpcc_mono::Options::default()).ok().unwrap();
    assert!(rpcc_mono::verify(&intact).is_ok());
    let mut program = intact.clone();
    program.types.loc_names.push("stray".into());
    assert!(program.exprs.values_mut().any(|expr| damage(expr, &intact)));
    rpcc_mono::verify(&program).expect_err("the damage is found").to_string()
}

#[test]
fn each_fault_is_named() {
    let starts = |found: String, expected: &str| assert!(found.starts_with(expected), "{found}");
    let retyped = fault(|expr, _| {
        let is_literal = matches!(expr.kind, ExprKind::Literal(_)) && expr.ty == Types::INT;
        is_literal.then(|| expr.ty = Types::STRING).is_some()
    });
    starts(retyped, "expected `Int`, found `String`");
    let shortened = fault(|expr, _| {
        matches!(expr.kind, ExprKind::Tuple(_)).then(|| expr.kind = ExprKind::Tuple(Vec::new())).is_some()
    });
    starts(shortened, "the expression does not fit the type `(Int, Int)`");
    let strayed = fault(|expr, program| {
        let named = |name: &str| program.vars.keys().find(|&var| program.vars[var].name == name).unwrap();
        matches!(expr.kind, ExprKind::Var(var) if var == named("n"))
            .then(|| expr.kind = ExprKind::Var(named("m")))
            .is_some()
    });
    starts(strayed, "the variable `m` is unbound");
    let moved = fault(|expr, program| {
        let ExprKind::Lam { loc, .. } = &mut expr.kind else { return false };
        *loc = Loc::Var(program.types.loc_names.next_key());
        true
    });
    starts(moved, "the location `stray` is unbound");
}
