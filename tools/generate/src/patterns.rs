//! `case`, with nested patterns, alternatives, names and guards.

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
        match self.choices.below(8) {
            6 => format!("({} @ {})", self.bind(ty), self.test(ty, depth)),
            7 => self.alternatives(ty, depth),
            _ => self.test(ty, depth),
        }
    }

    /// Two patterns, whose variables are paired by type. One that has no partner becomes `_`.
    fn alternatives(&mut self, ty: &Type, depth: usize) -> String {
        let outer = self.variables.len();
        let [(first, left), (second, mut right)] = [(); 2].map(|()| {
            let pattern = self.test(ty, depth);
            (pattern, self.variables.split_off(outer))
        });
        let mut renamed = Vec::new();
        for variable in left {
            match right.iter().position(|other| other.ty == variable.ty) {
                Some(partner) => {
                    renamed.push((right.remove(partner).name, variable.name.clone()));
                    self.variables.push(variable);
                }
                None => renamed.push((variable.name, "_".to_owned())),
            }
        }
        renamed.extend(right.into_iter().map(|variable| (variable.name, "_".to_owned())));
        let rename = |piece: &str| {
            let word = piece.trim_end_matches(|next: char| !next.is_alphanumeric());
            let new = renamed.iter().find(|(old, _)| old == word).map_or(word, |(_, new)| new);
            format!("{new}{}", &piece[word.len()..])
        };
        format!("({first} | {second})")
            .split_inclusive(|next: char| !next.is_alphanumeric())
            .map(rename)
            .collect()
    }

    fn test(&mut self, ty: &Type, depth: usize) -> String {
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
