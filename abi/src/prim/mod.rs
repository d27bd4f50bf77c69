//! The primitive operations. Each runs on the tier of the code around it, with all its arguments.

mod facts;
mod table;
mod types;

pub use self::facts::{Access, Browser, Effect, PrimClass, TypeUse};
pub use self::table::Prim;
pub use self::types::PrimType;

impl Prim {
    pub const fn from_name(name: &str) -> Option<Prim> {
        let mut rest = Prim::ALL;
        while let [prim, others @ ..] = rest {
            if types::same_text(prim.name(), name) {
                return Some(*prim);
            }
            rest = others;
        }
        None
    }

    /// What the standard library calls it, after a `%`.
    pub const fn name(self) -> &'static str {
        self.facts().name
    }

    pub const fn arity(self) -> usize {
        self.facts().ty.len() - 1
    }

    pub const fn params(self) -> &'static [PrimType] {
        self.facts().ty.split_at(self.arity()).0
    }

    pub const fn result(self) -> PrimType {
        self.facts().ty[self.arity()]
    }

    pub const fn class(self) -> PrimClass {
        self.facts().class
    }

    pub const fn effect(self) -> Effect {
        self.facts().effect
    }

    pub const fn type_use(self) -> TypeUse {
        self.facts().type_use
    }

    pub const fn browser(self) -> Browser {
        self.facts().browser
    }

    pub fn is_pure(self) -> bool {
        self.effect() == Effect::Pure
    }

    pub fn is_host(self) -> bool {
        self.facts().access == Access::Host
    }

    /// Whether a use of it has a signature in the descriptor.
    pub fn is_typed(self) -> bool {
        self.class() == PrimClass::Typed || self.type_use() != TypeUse::Any
    }

    /// Whether the native runtime has a function for it.
    pub fn is_in_runtime(self) -> bool {
        matches!(self.class(), PrimClass::Runtime | PrimClass::Typed)
    }

    /// The name of that function.
    pub fn symbol(self) -> String {
        format!("rpcc_{}", self.name())
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Prim::Eq | Prim::Ne | Prim::Lt | Prim::Le | Prim::Gt | Prim::Ge)
    }

    /// A comparison, or [`Prim::Compare`].
    pub fn compares(self) -> bool {
        self.is_comparison() || self == Prim::Compare
    }

    /// Its symbol, if the source writes it between two arguments, which are then of one type.
    pub fn operator(self) -> Option<&'static str> {
        Some(match self {
            Prim::Add => "+",
            Prim::Sub => "-",
            Prim::Mul => "*",
            Prim::Div => "/",
            Prim::Rem => "%",
            Prim::Eq => "==",
            Prim::Ne => "!=",
            Prim::Lt => "<",
            Prim::Le => "<=",
            Prim::Gt => ">",
            Prim::Ge => ">=",
            Prim::Concat => "++",
            _ => return None,
        })
    }
}
