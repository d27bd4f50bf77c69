//! The type of a primitive. It has no locations, since a primitive runs on the tier of the code around it.

use std::fmt;

/// A variable, or a name with its arguments. The variable `number` stands for `Int` or for `Float`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimType {
    pub name: &'static str,
    pub args: &'static [PrimType],
}

/// A [`PrimType`] from the language's own notation, with brackets around all but a single name.
#[macro_export]
macro_rules! prim_type {
    ($name:ident) => { $crate::prim_type!(@ stringify!($name),) };
    (($param:tt -> $result:tt)) => { $crate::prim_type!(@ $crate::PrimType::FUNCTION, $param $result) };
    (($first:tt, $($rest:tt),+)) => { $crate::prim_type!(@ $crate::PrimType::TUPLE, $first $($rest)+) };
    (($name:ident $($arg:tt)+)) => { $crate::prim_type!(@ stringify!($name), $($arg)+) };
    (@ $name:expr, $($arg:tt)*) => { $crate::PrimType { name: $name, args: &[$($crate::prim_type!($arg)),*] } };
}

impl PrimType {
    pub const FUNCTION: &str = "->";
    pub const TUPLE: &str = ",";
    pub const NUMBER: &str = "number";

    pub const fn is_variable(self) -> bool {
        self.name.as_bytes()[0].is_ascii_lowercase()
    }

    pub const fn is_named(self, name: &str) -> bool {
        same_text(self.name, name)
    }

    /// Whether every value of the type is boxed, whatever its variables stand for.
    pub const fn is_boxed(self) -> bool {
        let is_number = self.is_named("Int") || self.is_named("Float");
        !(self.is_variable() || is_number || self.is_named("Unit") || self.is_named("Bool"))
    }

    /// Whether `other` has this form, where a variable stands for any type.
    pub const fn covers(self, other: PrimType) -> bool {
        if self.is_variable() {
            return true;
        }
        let (mut fits, mut index) = (other.is_named(self.name) && other.args.len() == self.args.len(), 0);
        while fits && index < self.args.len() {
            (fits, index) = (self.args[index].covers(other.args[index]), index + 1);
        }
        fits
    }
}

/// `==`, which a `const fn` cannot use.
pub(super) const fn same_text(left: &str, right: &str) -> bool {
    let (mut same, mut index) = (left.len() == right.len(), 0);
    while same && index < left.len() {
        (same, index) = (left.as_bytes()[index] == right.as_bytes()[index], index + 1);
    }
    same
}

impl fmt::Display for PrimType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args: Vec<String> = self.args.iter().map(PrimType::to_string).collect();
        match self.name {
            Self::FUNCTION => write!(f, "({})", args.join(" -> ")),
            Self::TUPLE => write!(f, "({})", args.join(", ")),
            name if args.is_empty() => f.write_str(name),
            name => write!(f, "({name} {})", args.join(" ")),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_variable_covers_any_type_and_a_name_only_itself() {
        let pairs = prim_type!((List(Int, String)));
        assert!(prim_type!((List a)).covers(pairs) && pairs.covers(pairs));
        assert!(!prim_type!((List(Int, Int))).covers(pairs) && !prim_type!((Option a)).covers(pairs));
        assert!(!prim_type!(Int).covers(prim_type!(a)));
    }
}
