//! Which functions of the standard library can reach a primitive.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::{Expr, ExprKind, Global, GlobalId, Prim};

/// The library's bindings that mention a `wanted` primitive, be that directly or through other bindings.
pub fn library_reaching(
    globals: &PrimaryMap<GlobalId, Global>,
    wanted: impl Fn(Prim) -> bool,
) -> EntitySet<GlobalId> {
    let mut mentioned_by: SecondaryMap<GlobalId, Vec<GlobalId>> = SecondaryMap::new();
    let mut pending = Vec::new();
    for (id, global) in globals.iter().filter(|(_, global)| global.library) {
        let mut exprs: Vec<&Expr> = global.definition.expr().into_iter().collect();
        while let Some(expr) = exprs.pop() {
            match expr.kind {
                ExprKind::Global(other) => mentioned_by[other].push(id),
                ExprKind::Prim(prim, _) if wanted(prim) => pending.push(id),
                _ => {}
            }
            expr.for_each_child(|child| exprs.push(child));
        }
    }
    let mut reaching = EntitySet::new();
    while let Some(id) = pending.pop() {
        if reaching.insert(id) {
            pending.extend(&mentioned_by[id]);
        }
    }
    reaching
}
