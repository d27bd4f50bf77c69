//! Data types and aliases.

use std::rc::Rc;

use super::Checker;
use super::annotations::{Conversion, Scope, Unbound};
use super::error::TypeError;
use crate::core::{Binder, DataId};
use crate::resolve::AliasId;
use crate::syntax::ast::{LocBinder, TypeHeader};
use crate::types::Ty;

pub struct DataType {
    /// Its locations and then its types.
    pub params: Vec<Binder>,
    /// The fields of each constructor.
    pub fields: Vec<Vec<Ty>>,
}

pub struct AliasType {
    pub params: Vec<Binder>,
    /// The location of its plain arrows, which each use fills as if they were written there.
    pub plain: Option<Binder>,
    pub body: Ty,
}

#[derive(Clone, Default)]
pub enum AliasState {
    #[default]
    Waiting,
    Expanding,
    Cyclic,
    Done(Rc<AliasType>),
}

impl Checker<'_> {
    pub(super) fn declarations(&mut self) {
        let mut gave_up = false;
        for (id, alias) in &self.program.aliases {
            self.item = Some(alias.header.name.span);
            self.alias(id);
            gave_up = gave_up || self.gave_up(alias.header.name.span);
        }
        for (id, data) in &self.program.datas {
            let converted = self.scoped(|checker| checker.data(id));
            self.datas.push(converted);
            gave_up = gave_up || self.gave_up(data.header.name.span);
        }
    }

    fn bind_params(&mut self, header: &TypeHeader) -> Vec<Binder> {
        let mut params: Vec<_> =
            header.loc_params.iter().map(|&name| self.bind_loc(LocBinder { name, kind: None })).collect();
        params.extend(header.ty_params.iter().map(|&name| self.bind_type(name)));
        params
    }

    fn data(&mut self, id: DataId) -> DataType {
        let data = &self.program.datas[id];
        self.item = Some(data.header.name.span);
        let params = self.bind_params(data.header);
        let mut conversion = Conversion::new(Unbound::Reject);
        let mut fields = Vec::new();
        for constructor in data.constructors {
            fields.push(
                constructor.fields.iter().map(|field| self.convert(field, None, &mut conversion)).collect(),
            );
            for label in &constructor.labels {
                let owners = self.labels.entry(label.symbol).or_default();
                if owners.last() != Some(&id) {
                    owners.push(id);
                }
            }
        }
        if let Some((_, arrows)) = conversion.plain {
            let name = self.text(data.header.name.symbol);
            self.report(TypeError::PlainArrowInData { name, others: arrows[1..].to_vec() }, arrows[0]);
        }
        DataType { params, fields }
    }

    /// Aliases are converted on first use, since they may come in any order.
    pub(super) fn alias(&mut self, id: AliasId) -> Option<Rc<AliasType>> {
        let alias = &self.program.aliases[id];
        match std::mem::replace(&mut self.aliases[id], AliasState::Expanding) {
            AliasState::Waiting => {}
            AliasState::Done(done) => {
                self.aliases[id] = AliasState::Done(done.clone());
                return Some(done);
            }
            state @ (AliasState::Expanding | AliasState::Cyclic) => {
                if matches!(state, AliasState::Expanding) {
                    self.report(
                        TypeError::AliasCycle(self.text(alias.header.name.symbol)),
                        alias.header.name.span,
                    );
                }
                self.aliases[id] = AliasState::Cyclic;
                return None;
            }
        }
        let empty = Scope::at_depth(self.scope.depth);
        let outer = std::mem::replace(&mut self.scope, empty);
        let params = self.bind_params(alias.header);
        let mut conversion = Conversion::new(Unbound::Reject);
        let body = self.convert(alias.body, None, &mut conversion);
        let plain = conversion.plain.map(|(location, arrows)| self.bind_plain_arrows(location, arrows[0]));
        self.scope = outer;
        let done = Rc::new(AliasType { params, plain, body });
        self.aliases[id] = AliasState::Done(done.clone());
        Some(done)
    }
}
