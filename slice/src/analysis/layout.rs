//! Fits polymorphic values to the instances that the flow analysis has found for them.

use rpcc_frontend::core::Literal;
use rpcc_mono::ir::{ExprId, ExprKind, Program};
use rpcc_mono::types::{Component, Types};
use rustc_hash::FxHashSet;

use crate::analysis::flow::Flow;

/// A component that nothing selects leaves its class, and one that only some values need becomes optional.
pub(crate) fn settle(program: &mut Program, flow: &Flow) {
    let types = &mut program.types;
    for class in types.classes.keys() {
        for index in 0..types.classes[class].components.len() {
            if types.classes[class].dynamic {
                types.make_optional(class, index);
            } else if !flow.selected.contains(&(class, index as u32)) {
                types.classes[class].components[index] = Component::UNUSED;
            }
        }
    }
    let by_name = named_halves(program);
    for &(product, tier) in flow.built.keys() {
        let ExprKind::Product(class, components) = program.exprs[product].kind.clone() else { continue };
        for (index, component) in (0..).zip(components) {
            if flow.selected.contains(&(class, index)) && flow.component_cases(product, tier, index).is_some()
            {
                program.types.make_optional(class, index as usize);
            }
            if !flow.has_component(product, index) && !by_name.contains(&product) {
                let dropped = &mut program.exprs[component];
                (dropped.kind, dropped.ty) = (ExprKind::Literal(Literal::Unit), Types::UNIT);
            }
        }
    }
}

/// The products that are the value of a top-level binding, whose components code may name without building them.
fn named_halves(program: &Program) -> FxHashSet<ExprId> {
    let mut work: Vec<ExprId> = program.instances.values().filter_map(|instance| instance.body).collect();
    let mut products = FxHashSet::default();
    while let Some(expr) = work.pop() {
        if let ExprKind::Product(_, components) = &program.exprs[expr].kind {
            products.insert(expr);
            work.extend(components);
        }
    }
    products
}
