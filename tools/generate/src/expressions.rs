//! Expressions of a given type. Each is written in parentheses, for a place that checks it against that type.

use crate::scope::Generator;
use crate::types::{Loc, Type};

/// Strings are cut to this length, since a loop could double them without end.
pub const MAX_STRING: usize = 60;

#[derive(Clone, Copy)]
enum Form {
    Introduction,
    Variable,
    Application,
    Library,
    Operator,
    Shorthand,
    Block,
    If,
    Case,
    /// A lambda at any location that is applied at once.
    Elsewhere,
    Dereference,
    Field,
    Try,
    Store,
    Host,
    Fail,
}

impl Generator {
    pub fn expression(&mut self, ty: &Type, size: usize) -> String {
        use Form::*;
        let forms = [
            (10, Introduction),
            (12, Variable),
            (24, Application),
            (6, Dereference),
            (6, Library),
            (16, Operator),
            (9, Shorthand),
            (14, Block),
            (5, If),
            (9, Case),
            (9, Elsewhere),
            (6, Field),
            (3, Try),
            (8, Store),
            (4, Host),
            (1, Fail),
        ];
        // Only a value can be generalised, so a polymorphic type is introduced, or is there already.
        let choice = match ty {
            _ if size == 0 => &[(1, Introduction), (3, Variable)],
            Type::Forall(..) => &forms[..4],
            _ => &forms[..],
        };
        self.part(|this| {
            let made = (0..3).find_map(|_| {
                let form = this.choices.weighted(choice);
                this.form(form, ty, size)
            });
            made.unwrap_or_else(|| this.introduction(ty, size))
        })
    }

    pub fn expressions(&mut self, types: &[Type], size: usize) -> Vec<String> {
        types.iter().map(|ty| self.expression(ty, size.saturating_sub(1) / types.len())).collect()
    }

    /// For a place that infers.
    pub fn annotated(&mut self, ty: &Type, size: usize) -> String {
        format!("({} : {ty})", self.expression(ty, size))
    }

    /// `None` if that form has no way to give this type here.
    fn form(&mut self, form: Form, ty: &Type, size: usize) -> Option<String> {
        Some(match form {
            Form::Introduction => self.introduction(ty, size),
            Form::Variable => self.variable(ty)?,
            Form::Application => self.application(ty, size, false)?,
            Form::Library => self.application(ty, size, true)?,
            Form::Operator => self.operator(ty, size)?,
            Form::Shorthand => self.shorthand(ty, size)?,
            Form::Block => self.scoped(|this| {
                let count = 1 + this.choices.below(3);
                let statements: String = (0..count).map(|_| this.statement(size / (count + 1))).collect();
                format!("(do {{{statements} {} }})", this.expression(ty, size / 2))
            }),
            Form::If => {
                let parts = self.expressions(&[Type::base("Bool"), ty.clone(), ty.clone()], size);
                format!("(if {} then {} else {})", parts[0], parts[1], parts[2])
            }
            Form::Case => self.case(ty, size),
            Form::Elsewhere => {
                let param = self.ty(1);
                let function = Type::fun(param.clone(), self.loc(), ty.clone());
                let lambda = format!("({} : {function})", self.lambda(&function, size * 2 / 3));
                if !param.is_polymorphic() && !ty.is_polymorphic() && self.choices.one_in(3) {
                    format!("({} |> {lambda})", self.annotated(&param, size / 3))
                } else {
                    format!("({lambda} {})", self.expression(&param, size / 3))
                }
            }
            Form::Dereference => {
                let cells = self
                    .own(|cell| matches!(cell, Type::Named(name, args) if name == "Ref" && args[1] == *ty));
                format!("(!{})", self.pick_near(&cells)?.name)
            }
            Form::Field if !ty.is_polymorphic() => self.field(ty, size)?,
            Form::Try if self.at == Loc::Client => self.attempt(ty, size * 2 / 3, size / 3),
            Form::Store if self.at == Loc::Server => self.store(ty, size)?,
            Form::Host => self.host_call(ty, size)?,
            Form::Fail => format!("(fail @{ty} \"failure {}\")", self.choices.below(100)),
            Form::Field | Form::Try | Form::Store => return None,
        })
    }

    /// A `try` with a second expression for when the first fails.
    pub fn attempt(&mut self, ty: &Type, size: usize, fallback_size: usize) -> String {
        let (attempt, fallback) = (self.expression(ty, size), self.expression(ty, fallback_size));
        let arms = format!("Ok value => value; Err problem => do {{ println problem; {fallback} }}");
        format!("(case try @{ty} (\\client: _. {attempt}) {{ {arms} }})")
    }

    fn operator(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (operators, operand): (&[&str], _) = match ty.name() {
            "Int" => (&["+", "-", "*", "+", "-", "*", "/", "%"], ty.clone()),
            "Float" => (&["+", "-", "*", "/"], ty.clone()),
            "Bool" if self.choices.one_in(4) => (&["and", "or"], ty.clone()),
            "Bool" => (&["==", "!=", "<", "<=", ">", ">="], self.comparable_type()),
            "String" if self.choices.one_in(2) => {
                let shown = self.ty(2);
                return Some(format!(
                    "(String.take {MAX_STRING} (show @{shown} {}))",
                    self.expression(&shown, size / 2)
                ));
            }
            "String" => (&["++"], ty.clone()),
            "Unit" => return Some(self.effect(size)),
            _ => return None,
        };
        let operator = self.choices.pick(operators);
        let left =
            if operand == *ty { self.expression(ty, size / 2) } else { self.annotated(&operand, size / 2) };
        let operation = format!("({left} {operator} {})", self.expression(&operand, size / 2));
        Some(if operator == "++" { format!("(String.take {MAX_STRING} {operation})") } else { operation })
    }

    /// Most often one without functions, so that the comparison has an answer.
    fn comparable_type(&mut self) -> Type {
        let ty = self.ty(2);
        let is_unlikely = ty.any(&|part| matches!(part, Type::Fun(..))) && !self.choices.one_in(10);
        if is_unlikely || ty.is_polymorphic() { Type::base("Int") } else { ty }
    }

    /// Reads a record's field of this type, or updates a record of this type.
    fn field(&mut self, ty: &Type, size: usize) -> Option<String> {
        let mut uses = Vec::new();
        for record in self.own(|ty| !ty.is_polymorphic()) {
            let Some((data, args)) = self.data(&record.ty) else { continue };
            let [constructor] = &data.constructors[..] else { continue };
            for (label, field) in constructor.labels.iter().zip(data.fields(constructor, &args)) {
                uses.extend((field == *ty).then(|| (record.name.clone(), label.clone(), None)));
                uses.extend((record.ty == *ty).then(|| (record.name.clone(), label.clone(), Some(field))));
            }
        }
        Some(match self.choices.try_pick(&uses)? {
            (record, label, None) => format!("{record}.{label}"),
            (record, label, Some(field)) => {
                format!("({record} with {{ {label} = {} }})", self.expression(&field, size / 2))
            }
        })
    }

    fn store(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (int, text) = (Type::base("Int"), Type::base("String"));
        let (cell, table) = (self.choices.try_pick(&self.cells), self.choices.try_pick(&self.tables));
        Some(match (ty.name(), cell, table) {
            ("Int", Some(cell), _) => {
                format!("(do {{ {cell} := !{cell} + {}; !{cell} }})", self.expression(&int, size / 2))
            }
            ("Unit" | "String", _, Some(table)) => {
                let row = self.expressions(&[int, text], size).join(" ");
                let result = if ty.name() == "Unit" {
                    "()".to_owned()
                } else {
                    format!("String.take {MAX_STRING} (show (Table.toList {table}))")
                };
                format!("(do {{ Table.put {row} {table}; {result} }})")
            }
            _ => format!("(Sealed.unseal @{ty} (Sealed.seal @{ty} {}))", self.expression(ty, size / 2)),
        })
    }

    /// Writes to a reference, or prints something that is in scope.
    fn effect(&mut self, size: usize) -> String {
        match self.pick_near(&self.own(|ty| ty.name() == "Ref")) {
            Some(cell) if !self.choices.one_in(3) => {
                let Type::Named(_, args) = &cell.ty else { unreachable!("a reference has a named type") };
                format!("({} := {})", cell.name, self.expression(&args[1], size / 2))
            }
            _ => {
                let place = self.choices.pick(&["", " {client}"]);
                match self.pick_near(&self.own(|ty| !matches!(ty, Type::Fun(..) | Type::Forall(..)))) {
                    Some(shown) => format!("(println{place} (show @{} {}))", shown.ty, shown.name),
                    None => format!("(println{place} (here ()))"),
                }
            }
        }
    }

    /// A statement of a `do` block, which may bring a variable into scope.
    pub fn statement(&mut self, size: usize) -> String {
        self.part(|this| match this.choices.below(10) {
            0 => String::new(),
            1 | 2 => format!(" {};", this.effect(size)),
            3..=5 if let Some((call, ty)) = this.any_application(size) => {
                format!(" let {} : {ty} = {call};", this.bind(&ty))
            }
            6 => format!(" let {};", this.function(size, false)),
            7 if let Some(statement) = this.favourite_use(size) => statement,
            _ => {
                let ty = this.ty(2);
                let value = this.expression(&ty, size);
                format!(" let {} : {ty} = {value};", this.bind(&ty))
            }
        })
    }
}
