//! `case`, with nested patterns and guards.

use crate::scope::Generator;
use crate::types::{Type, join};

impl Generator {
    pub fn case(&mut self, ty: &Type, size: usize) -> String {
        let has_parts = |ty: &Type| matches!(ty, Type::Tuple(_)) || self.data(ty).is_some();
        let (subject, subject_type) = match self.pick_near(&self.own(has_parts)) {
            Some(variable) if !self.choices.one_in(3) => (variable.name, variable.ty),
            _ => {
                let subject_type = self.unquantified_type();
                (self.annotated(&subject_type, size / 3), subject_type)
            }
        };
        let count = 1 + self.choices.below(3);
        let mut arms: Vec<_> = (0..count).map(|_| self.arm(&subject_type, ty, size / (count + 1))).collect();
        if !self.choices.one_in(30) {
            arms.push(format!("_ => {}", self.expression(ty, size / 4)));
        }
        format!("(case {subject} {{ {} }})", arms.join("; "))
    }

    fn arm(&mut self, subject: &Type, ty: &Type, size: usize) -> String {
        self.scoped(|this| {
            let pattern = this.part(|this| this.refutable(subject, 2));
            let guard = this
                .choices
                .one_in(4)
                .then(|| format!(" if {}", this.expression(&Type::base("Bool"), size / 2)));
            format!("{pattern}{} => {}", guard.unwrap_or_default(), this.expression(ty, size))
        })
    }

    fn pattern(&mut self, ty: &Type, depth: usize) -> String {
        match self.choices.below(if depth == 0 { 4 } else { 6 }) {
            0 => "_".to_owned(),
            1..=3 => self.bind(ty),
            _ => self.refutable(ty, depth),
        }
    }

    /// A pattern that looks at the value, if its type has any.
    fn refutable(&mut self, ty: &Type, depth: usize) -> String {
        if let Type::Tuple(items) = ty {
            return format!("({})", self.patterns(items, depth).join(", "));
        }
        let Some((data, args)) = self.data(ty) else {
            return self.literal(ty).unwrap_or_else(|| self.bind(ty));
        };
        if data.name == "List" && self.choices.one_in(2) {
            let items = vec![args[0].clone(); self.choices.below(3)];
            return format!("[{}]", self.patterns(&items, depth).join(", "));
        }
        let constructor = self.choices.pick(&data.constructors);
        let fields = self.patterns(&data.fields(&constructor, &args), depth);
        match &fields[..] {
            [first, rest] if data.name == "List" => format!("({first} :: {rest})"),
            _ if !constructor.labels.is_empty() && fields[0] != "_" => {
                let named = constructor.labels.iter().zip(&fields).filter(|(_, field)| *field != "_");
                format!(
                    "({} {{ {} }})",
                    constructor.name,
                    join(named.map(|(label, field)| format!("{label} = {field}")), ", ")
                )
            }
            _ => format!("({} {})", constructor.name, fields.join(" ")),
        }
    }

    fn patterns(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.pattern(ty, depth - 1)).collect()
    }
}
