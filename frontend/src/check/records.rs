//! Records. A field is found from its record's type, else from its name if only one type has it. If
//! several do, it waits until more is known about the record. The standard library's records count last,
//! when nothing else can settle it, so that a new one changes the meaning of no program.

use super::Checker;
use super::constraints::Constraint;
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::Span;
use crate::core::DataId;
use crate::report::suggest::closest;
use crate::resolve::{Namespace, Resolution};
use crate::symbol::Symbol;
use crate::syntax::ast::{Expr, Loc, Name, Path};
use crate::types::{Head, Node, Printer, Ty};

#[derive(Clone, Copy)]
pub struct FieldAccess {
    pub record: Ty,
    label: Name,
    pub field: Ty,
}

impl Checker<'_> {
    /// The position of each named field among the constructor's.
    pub(super) fn field_positions(
        &mut self,
        ty: Ty,
        tag: u32,
        named: impl Iterator<Item = Name>,
    ) -> Vec<Option<usize>> {
        let Some(Head::Data(data)) = self.types.head(ty) else { return named.map(|_| None).collect() };
        let constructor = &self.program.datas[data].constructors[tag as usize];
        let positions: rustc_hash::FxHashMap<Symbol, usize> =
            constructor.labels.iter().enumerate().map(|(position, label)| (label.symbol, position)).collect();
        let position = |label: Name| {
            self.note_field(label, ty);
            let position = positions.get(&label.symbol).copied();
            if position.is_none() {
                let labels = constructor.labels.iter().map(|label| label.symbol).collect();
                self.no_such_field(Some(self.text(constructor.name.symbol)), label, labels);
            }
            position
        };
        named.map(position).collect()
    }

    fn note_field(&mut self, label: Name, record: Ty) {
        if let Some(notes) = &mut self.notes {
            notes.fields.push((label.span, record));
        }
    }

    fn no_such_field(&mut self, owner: Option<String>, label: Name, labels: Vec<Symbol>) {
        let fields: Vec<String> = labels.into_iter().map(|label| self.text(label)).collect();
        let suggestion = closest(self.program.text(label), fields.iter().map(String::as_str));
        self.report(
            TypeError::NoSuchField { owner, label: self.text(label.symbol), fields, suggestion },
            label.span,
        );
    }

    /// `User { age = 36, name = "Ada" }`
    pub(super) fn record(
        &mut self,
        path: &Path,
        fields: &[(Name, Expr)],
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let Resolution::Constructor(data, tag) = self.program.resolution(path) else {
            fields.iter().for_each(|(_, value)| drop(self.infer(value)));
            return Term::error(span);
        };
        if let Some(name) = self.program.unknown_location(path, fields) {
            self.location(&Loc::Var(name));
            return Term::error(span);
        }
        let ty = self.unknown_instance(data, span);
        if let Some(expected) = expected {
            self.types.unify(ty, expected).ok();
        }
        let types = self.field_types(ty, tag);
        let positions = self.field_positions(ty, tag, fields.iter().map(|(label, _)| *label));
        let must_reorder = !positions.is_sorted() && !fields.iter().all(|(_, value)| self.is_value(value));
        let (mut statements, mut slots) = (Vec::new(), Vec::from_iter(types.iter().map(|_| None)));
        for ((_, value), &position) in fields.iter().zip(&positions) {
            let term = self.check(value, position.map_or(Ty::ERROR, |position| types[position]));
            let Some(position) = position else { continue };
            slots[position] =
                Some(if must_reorder { self.evaluate_now(term, &mut statements) } else { term });
        }
        let labels = self.program.datas[data].constructors[tag as usize].labels.iter().zip(&slots);
        let missing: Vec<String> =
            labels.filter(|(_, slot)| slot.is_none()).map(|(label, _)| self.text(label.symbol)).collect();
        if !missing.is_empty() && !positions.contains(&None) {
            self.report(
                TypeError::MissingFields { constructor: self.text(path.name.symbol), missing },
                path.span(),
            );
        }
        let fields = slots.into_iter().map(|slot| slot.unwrap_or_else(|| Term::error(span))).collect();
        Term::block(statements, Term::new(TermKind::Construct(tag, fields), ty, span), span)
    }

    /// `record.label`
    pub(super) fn field(&mut self, record: &Expr, label: Name, span: Span) -> Term {
        let record = self.infer(record);
        let ty = self.field_type(record.ty, label);
        Term::new(TermKind::Field(Box::new(record), label.symbol), ty, span)
    }

    /// `record with { label = value }`
    pub(super) fn update(
        &mut self,
        record: &Expr,
        fields: &[(Name, Expr)],
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let record = self.infer(record);
        if let Some(expected) = expected {
            self.types.unify(record.ty, expected).ok();
        }
        let field = |(label, value): &(Name, Expr)| {
            let ty = self.field_type(record.ty, *label);
            (label.symbol, self.check(value, ty))
        };
        let fields = fields.iter().map(field).collect();
        Term { ty: record.ty, kind: TermKind::Update(Box::new(record), fields), span }
    }

    fn field_type(&mut self, record: Ty, label: Name) -> Ty {
        self.note_field(label, record);
        let field = self.known_field_type(record, label).unwrap_or_else(|| {
            let field = self.unknown();
            self.pending.push(Constraint::Field(FieldAccess { record, label, field }));
            field
        });
        self.note_name(label.span, field);
        field
    }

    /// The types with such a field that this module declares or imports, or else those of the standard
    /// modules that it uses.
    fn visible_owners(&self, label: Symbol, standard: bool) -> Vec<DataId> {
        let module = &self.program.modules[self.module];
        let is_visible = |&id: &DataId| {
            let data = &self.program.datas[id];
            let is_offered = data.item.public && self.program.sees_inside(self.module, id);
            if standard {
                return is_offered && module.standard_uses.contains(&data.module);
            }
            let is_imported = module.imports.iter().any(|import| import.module == Some(data.module));
            // A later input of a session may have shadowed the type.
            let named = module.scope.get(&(Namespace::Type, data.header.name.symbol));
            data.module == self.module
                || named.is_some_and(|entry| entry.resolution == Resolution::Data(id))
                || is_offered && is_imported && !self.program.modules[data.module].library
        };
        self.labels.get(&label).into_iter().flatten().copied().filter(is_visible).collect()
    }

    /// Takes the record to be of the one type that has such a field, if there is just one.
    fn assume_owner(&mut self, record: Ty, label: Name, standard: bool) -> bool {
        let [only] = self.visible_owners(label.symbol, standard)[..] else { return false };
        let instance = self.unknown_instance(only, label.span);
        self.types.unify(record, instance).ok();
        true
    }

    fn opaque_field(&mut self, data: DataId, label: Name) {
        let data = &self.program.datas[data];
        let (ty, module) =
            (self.text(data.header.name.symbol), self.program.modules[data.module].name.clone());
        self.report(TypeError::OpaqueField { ty, module }, label.span);
    }

    /// Nothing if it is too early to tell.
    fn known_field_type(&mut self, record: Ty, label: Name) -> Option<Ty> {
        if matches!(self.types.node(record), Node::Unknown { .. }) && !self.assume_owner(record, label, false)
        {
            return None;
        }
        let constructors = match self.types.head(record) {
            Some(Head::Data(data)) if !self.program.sees_inside(self.module, data) => {
                self.opaque_field(data, label);
                return Some(Ty::ERROR);
            }
            Some(Head::Data(data)) => self.program.datas[data].constructors,
            _ if self.types.is_error(record) => return Some(Ty::ERROR),
            _ => &[],
        };
        let mut found = None;
        for (tag, constructor) in (0..).zip(constructors) {
            let Some(position) = constructor.labels.iter().position(|own| own.symbol == label.symbol) else {
                continue;
            };
            let field = self.field_types_in(record, tag, position..=position)[0];
            if self.types.unify(field, *found.get_or_insert(field)).is_err() {
                return Some(self.fail(TypeError::FieldTypesDiffer(self.text(label.symbol)), label.span).ty);
            }
        }
        if found.is_none() {
            let labels =
                constructors.iter().flat_map(|constructor| &constructor.labels).map(|label| label.symbol);
            self.no_such_field(Some(self.show(record)), label, labels.collect());
        }
        Some(found.unwrap_or_default())
    }

    /// Does nothing if it is too early to tell.
    pub(super) fn settle_field(&mut self, access: FieldAccess) -> bool {
        let found = self.known_field_type(access.record, access.label);
        found.map(|field| self.require(field, access.field, access.label.span)).is_some()
    }

    /// The last resort: the one type of the standard library that has the field, if the program has none.
    pub(super) fn assume_standard_owner(&mut self, FieldAccess { record, label, .. }: FieldAccess) -> bool {
        self.visible_owners(label.symbol, false).is_empty() && self.assume_owner(record, label, true)
    }

    pub(super) fn unsettled_field(&mut self, FieldAccess { record, label, field }: FieldAccess) {
        let owners = [false, true].map(|standard| self.visible_owners(label.symbol, standard));
        let owners = owners.into_iter().find(|owners| !owners.is_empty()).unwrap_or_default();
        let owners: Vec<Ty> =
            owners.into_iter().map(|data| self.unknown_instance(data, label.span)).collect();
        let mut printer = Printer::new(&self.types, self.program, &owners);
        let owners: Vec<String> = owners.iter().map(|&owner| printer.ty(owner)).collect();
        let mut all_owners = self.labels.get(&label.symbol).into_iter().flatten().copied();
        let hidden = all_owners.find(|&data| !self.program.sees_inside(self.module, data));
        if self.types.is_error(record)
            || self.program.modules[self.module].syntax.lost.contains(&label.symbol)
        {
            self.failed = true;
        } else if let Some(data) = hidden.filter(|_| owners.is_empty()) {
            self.opaque_field(data, label);
        } else if owners.is_empty() {
            self.no_such_field(None, label, self.labels.keys().copied().collect());
        } else {
            self.report(TypeError::AmbiguousField { label: self.text(label.symbol), owners }, label.span);
        }
        self.types.unify(record, Ty::ERROR).and(self.types.unify(field, Ty::ERROR)).ok();
    }
}
