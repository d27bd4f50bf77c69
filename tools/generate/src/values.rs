//! The forms that introduce a type. `size` bounds how much is written; at 0 only what the type demands.

use crate::scope::Generator;
use crate::types::{Binder, Constructor, Type, join};

const INTS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "4",
    "7",
    "(-1)",
    "(-6)",
    "255",
    "'a'",
    r"'\u{2}'",
    "4294967296",
    "9223372036854775807",
    "(-9223372036854775808)",
];
const FLOATS: &[&str] = &["0.0", "1.0", "0.1", "2.5", "(-0.5)", "1e300", "3e-7"];
const STRINGS: &[&str] =
    &[r#""""#, r#""a""#, r#""b""#, r#""a b""#, r#""é\n\"""#, r#""\u{1F600}""#, r#""\u{FFFD}""#];

impl Generator {
    pub fn literal(&mut self, ty: &Type) -> Option<String> {
        let literals = match ty.name() {
            "Unit" => &["()"],
            "Bool" => &["False", "True"][..],
            "Int" => INTS,
            "Float" => FLOATS,
            "String" => STRINGS,
            _ => return None,
        };
        Some(self.choices.pick(literals).to_owned())
    }

    pub fn introduction(&mut self, ty: &Type, size: usize) -> String {
        match ty {
            Type::Fun(..) => self.lambda(ty, size),
            Type::Forall(..) => self.scoped(|this| {
                let (binders, body) = this.open(ty);
                let abstraction = |binder: &Binder| match binder {
                    Binder::Loc(number, kind) => format!("{{l{number}{kind}}}. "),
                    Binder::Type(number) => format!("@a{number}. "),
                };
                format!("({}{})", join(binders.iter().map(abstraction), ""), this.lambda(&body, size))
            }),
            Type::Tuple(items) => format!("({})", self.expressions(items, size).join(", ")),
            Type::Named(name, args) if name == "Ref" => {
                format!(
                    "(ref{}{} {})",
                    args[0].as_argument(),
                    args[1].as_argument(),
                    self.expression(&args[1], size / 2)
                )
            }
            Type::Named(..) => self.literal(ty).unwrap_or_else(|| self.construction(ty, size)),
            Type::Var(_) | Type::Loc(_) => {
                self.variable(ty).unwrap_or_else(|| format!("(fail @{ty} \"no value\")"))
            }
        }
    }

    /// Takes parameters while the arrows are at one location, and at least those that give a type variable its value.
    pub fn lambda(&mut self, ty: &Type, size: usize) -> String {
        let Type::Fun(_, loc, _) = ty else { unreachable!("a quantifier stands over a function") };
        self.scoped(|this| {
            let (mut params, mut rest) = (Vec::new(), ty);
            while let Type::Fun(param, at, result) = rest
                && at == loc
                && (params.is_empty() || matches!(**param, Type::Var(_)) || !this.choices.one_in(5))
            {
                params.push(this.parameter(param));
                rest = result;
            }
            this.at = *loc;
            let place = if this.choices.one_in(4) { String::new() } else { format!("{loc}: ") };
            let body = this.expression(rest, size.saturating_sub(1));
            format!("(\\{place}{}. {})", params.join(" "), this.marked(body, rest))
        })
    }

    fn parameter(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(items) if self.choices.one_in(2) => {
                format!("({})", join(items.iter().map(|item| self.bind(item)), ", "))
            }
            _ if self.choices.one_in(4) => format!("({} : {ty})", self.bind(ty)),
            _ => self.bind(ty),
        }
    }

    fn construction(&mut self, ty: &Type, size: usize) -> String {
        let (data, args) = self.data(ty).expect("a named type without literals is a data type");
        let is_inferable = !ty.is_polymorphic();
        if data.name == "List" && size > 0 && !self.choices.one_in(3) {
            let items = vec![args[0].clone(); self.choices.below(4)];
            let items = self.expressions(&items, size);
            return match &items[..] {
                [first, _] => format!("({first} :: {})", self.expression(ty, size / 3)),
                _ => format!("[{}]", items.join(", ")),
            };
        }
        let constructor =
            self.choices.pick(&data.constructors[..if size == 0 { 1 } else { data.constructors.len() }]);
        let Constructor { name, labels, .. } = &constructor;
        let fields = self.expressions(&data.fields(&constructor, &args), size);
        if is_inferable && !labels.is_empty() && self.choices.one_in(2) {
            let mut named: Vec<_> =
                labels.iter().zip(fields).map(|(label, field)| format!("{label} = {field}")).collect();
            named.rotate_left(self.choices.below(labels.len()));
            return format!("({name} {{ {} }} : {ty})", named.join(", "));
        }
        let explicit = join(args.iter().map(Type::as_argument), "");
        format!("({name}{explicit}{})", join(fields.iter().map(|field| format!(" {field}")), ""))
    }
}
