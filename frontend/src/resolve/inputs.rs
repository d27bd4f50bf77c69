//! Scopes in a session. Each input is a module that sees all of the one before, and may shadow it.

use super::{Global, Namespace, Resolution, Resolved, Resolver};
use crate::core::GlobalId;
use crate::{FileId, Symbol};

impl Resolved<'_> {
    /// The bindings of a session's last input.
    pub fn newest(&self) -> impl Iterator<Item = GlobalId> {
        self.globals.keys().filter(|&id| self.session.last() == Some(&self.globals[id].module))
    }

    /// The expression that ends that input, if one does.
    pub fn result(&self) -> Option<GlobalId> {
        self.newest().last().filter(|&id| self.globals[id].is_expression() && self.global_name(id) == "it")
    }
}

impl Global<'_> {
    pub fn is_expression(&self) -> bool {
        self.binding.name.span.range().is_empty()
    }
}

impl Resolver<'_, '_> {
    pub(super) fn add_to_session(&mut self, file: FileId) {
        let id = self.add_module(String::new(), file);
        if let Some(&previous) = self.program.session.last() {
            let previous = &self.program.modules[previous];
            let (scope, imports, uses) =
                (previous.scope.clone(), previous.imports.clone(), previous.standard_uses.clone());
            let module = &mut self.program.modules[id];
            let own = std::mem::replace(&mut module.scope, scope);
            module.scope.extend(own);
            module.imports.extend(imports);
            module.standard_uses.extend(uses);
        }
        self.program.session.push(id);
    }

    /// What an input means by `x` in `x = x + 1`: the earlier `x`, since only a function can name itself.
    pub(super) fn shadowed(&self, user: GlobalId, name: Symbol) -> Option<Resolution> {
        let global = &self.program.globals[user];
        if global.binding.name.symbol != name || global.binding.value.is_function() && !global.is_expression()
        {
            return None;
        }
        let previous = self.program.session.windows(2).find(|pair| pair[1] == global.module)?[0];
        Some(self.program.modules[previous].scope.get(&(Namespace::Value, name))?.resolution)
    }
}
