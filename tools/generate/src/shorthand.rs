//! The forms that stand for longer ones: interpolation, `let?`, `if` without `else`, `++` on lists, fields by their
//! names alone, and operators and fields as functions.

use crate::expressions::MAX_STRING;
use crate::scope::Generator;
use crate::types::{Type, join};

/// Lists are cut to this length, since a loop could double them without end.
const MAX_LIST: usize = 8;

impl Generator {
    pub fn shorthand(&mut self, ty: &Type, size: usize) -> Option<String> {
        if ty.is_polymorphic() {
            return None;
        }
        match ty.name() {
            _ if self.choices.one_in(4) => self.field_function(ty),
            "String" => Some(self.interpolation(size)),
            "Option" | "Result" => self.early_return(ty, size),
            "Unit" => {
                let parts = self.expressions(&[Type::base("Bool"), ty.clone()], size);
                Some(format!("(if {} then {})", parts[0], parts[1]))
            }
            "List" => {
                let parts = self.expressions(&[ty.clone(), ty.clone()], size);
                Some(format!("(List.take {MAX_LIST} ({} ++ {} : {ty}))", parts[0], parts[1]))
            }
            "Int" | "Float" => Some(self.operator_function(&["+", "-", "*"], ty, ty, size)),
            "Bool" => Some(self.operator_function(&["==", "!=", "<", ">="], &Type::base("String"), ty, size)),
            _ => self.record_of_names(ty, size),
        }
    }

    fn interpolation(&mut self, size: usize) -> String {
        let parts = (0..1 + self.choices.below(3)).map(|_| {
            let ty = Some(self.unquantified_type()).filter(|ty| !matches!(ty, Type::Var(_)));
            let value = self.annotated(&ty.unwrap_or(Type::base("String")), size / 3);
            format!("\\{{{value}}}{}", self.choices.pick(&["", " ", "}{", r"\\"]))
        });
        format!("(String.take {MAX_STRING} \"{}\")", join(parts, ""))
    }

    fn early_return(&mut self, ty: &Type, size: usize) -> Option<String> {
        let Type::Named(name, args) = ty else { return None };
        let content = Some(self.ty(1)).filter(|content| !content.is_polymorphic())?;
        let fallible = Type::Named(name.clone(), [std::slice::from_ref(&content), &args[1..]].concat());
        Some(self.scoped(|this| {
            let (before, value) = (this.statement(size / 4), this.annotated(&fallible, size / 3));
            let name = this.bind(&content);
            format!("(do {{{before} let? {name} = {value}; {} }})", this.expression(ty, size / 2))
        }))
    }

    /// Each of its two arrows is at any location.
    fn operator_function(
        &mut self,
        operators: &[&str],
        operand: &Type,
        result: &Type,
        size: usize,
    ) -> String {
        let partial = Type::fun(operand.clone(), self.loc(), result.clone());
        let function = Type::fun(operand.clone(), self.loc(), partial);
        let operands = self.expressions(&[operand.clone(), operand.clone()], size).join(" ");
        format!("((({}) : {function}) {operands})", self.choices.pick(operators))
    }

    fn field_function(&mut self, ty: &Type) -> Option<String> {
        let mut reads = Vec::new();
        for record in self.own(|ty| !ty.is_polymorphic()) {
            let Some((data, args)) = self.data(&record.ty) else { continue };
            let [constructor] = &data.constructors[..] else { continue };
            let fields = constructor.labels.iter().zip(data.fields(constructor, &args));
            reads.extend(
                fields.filter(|(_, field)| field == ty).map(|(label, _)| (record.clone(), label.clone())),
            );
        }
        let (record, label) = self.choices.try_pick(&reads)?;
        Some(format!("(((.{label}) : {}) {})", Type::fun(record.ty, self.loc(), ty.clone()), record.name))
    }

    fn record_of_names(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (data, args) = self.data(ty)?;
        let constructor =
            Some(self.choices.pick(&data.constructors)).filter(|chosen| !chosen.labels.is_empty())?;
        let types = data.fields(&constructor, &args);
        let fields = constructor.labels.iter().zip(&types).zip(self.expressions(&types, size));
        let locals = join(fields.map(|((label, ty), value)| format!("let {label} : {ty} = {value}; ")), "");
        Some(format!(
            "(do {{ {locals}({} {{ {} }} : {ty}) }})",
            constructor.name,
            constructor.labels.join(", ")
        ))
    }
}
