//! In the core a `migrate` item is a `server` binding with a hidden name, whose value is the item's function.

use rpcc_abi::schema::migrated_store;

use super::{Builtin, GlobalId, Program, Type, TypeKind};

impl Program {
    /// If the binding is a `migrate` item: its store, and the old type that it was written with.
    pub fn migration(&self, id: GlobalId) -> Option<(GlobalId, Type)> {
        let name = migrated_store(&self.globals[id].name)?;
        let (store, new) = self.globals.iter().find(|(_, global)| global.qualified_name() == name)?;
        let TypeKind::Fun(first, _, rest) = self.globals[id].ty.kind() else { return None };
        let old = match (new.ty.kind(), first.kind(), rest.kind()) {
            (TypeKind::Builtin(Builtin::Table, ..), _, TypeKind::Fun(second, ..)) => {
                TypeKind::Builtin(Builtin::Table, Vec::new(), vec![first.clone(), second.clone()])
            }
            (TypeKind::Builtin(Builtin::Ref, ..), TypeKind::Builtin(Builtin::Ref, ..), _) => {
                return Some((store, first.clone()));
            }
            (TypeKind::Builtin(Builtin::Ref, locs, _), ..) => {
                TypeKind::Builtin(Builtin::Ref, locs.clone(), vec![first.clone()])
            }
            (&TypeKind::Data(queue, ..), ..) => TypeKind::Data(queue, Vec::new(), vec![first.clone()]),
            _ => return None,
        };
        Some((store, Type::new(old)))
    }
}
