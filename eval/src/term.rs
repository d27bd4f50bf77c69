//! The small language that the machine runs. Both the core and the monomorphic IR translate into it.
//!
//! Locations and types are values here, so an abstraction over either is a function that has no location,
//! and an instantiation is an application.

use cranelift_entity::PrimaryMap;
use rpcc_abi::descriptor::DataRole;
use rpcc_abi::{Prim, Tier};
use rpcc_frontend::Span;

pub use crate::ids::{DataId, Former, GlobalId, LambdaId, Owner, Variant};
use crate::value::{Head, Value};

#[derive(Default)]
pub struct Program {
    pub datas: PrimaryMap<DataId, Data>,
    pub lambdas: PrimaryMap<LambdaId, Lambda>,
    pub globals: PrimaryMap<GlobalId, Global>,
    /// The globals that are not constants, in the order in which each tier computes its own.
    pub order: Vec<GlobalId>,
    /// The client's last act, without parameters.
    pub finish: Option<LambdaId>,
    pub main: Option<(GlobalId, TypeTerm)>,
    /// The name of each top-level binding, with its outermost lambda, which comes after those inside it.
    pub names: Vec<(String, LambdaId)>,
}

pub struct Data {
    pub role: DataRole,
    pub constructors: Vec<Constructor>,
}

pub struct Constructor {
    pub name: String,
    /// Slot `i` stands for the data type's argument `i`, locations first.
    pub fields: Vec<TypeTerm>,
    pub labels: Vec<String>,
    pub json_name: String,
    pub json_labels: Vec<String>,
}

/// A global, with the lambda without parameters that computes it.
#[derive(Clone, Copy)]
pub enum Global {
    Constant(LambdaId),
    Computed(LambdaId),
    Server(LambdaId),
    StoreRef(LambdaId),
    StoreTable,
    /// The name stands for `handle` around a table.
    StoreManaged {
        definition: LambdaId,
        handle: Variant,
        is_index: bool,
    },
}

/// Who wrote a lambda, which decides what its closure may take from the server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    User,
    Library,
    /// A host function of the library.
    Host,
}

impl Author {
    pub fn of(library: bool, host: bool) -> Author {
        match (library, host) {
            (_, true) => Author::Host,
            (true, false) => Author::Library,
            (false, false) => Author::User,
        }
    }
}

pub struct Lambda {
    pub author: Author,
    /// Absent for what the source has no lambda for.
    pub span: Option<Span>,
    /// What the source calls each captured variable, where that is known.
    pub captures: Vec<Option<String>>,
    pub arity: usize,
    /// The size of an activation: the closure itself, the arguments, and then the locals.
    pub slots: usize,
    pub body: Term,
    /// The type of its closures, over their captures.
    pub ty: TypeTerm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Var {
    Slot(usize),
    Captured(usize),
}

pub enum Term {
    Atom(Atom),
    Global(GlobalId),
    /// The operands are evaluated from left to right, and then the operator acts on them.
    Operation(Operation),
    Block(Block),
    If(Box<[Term; 3]>),
    Case(Box<Case>),
    /// A variable that nothing binds, which is stuck. Only a faulty pass leaves one.
    Unbound,
}

/// A term whose value takes no step to find.
pub enum Atom {
    Constant(Value),
    Var(Var),
    Type(TypeTerm),
    Closure(Box<Closure>),
}

pub struct Closure {
    pub lambda: LambdaId,
    /// Where it runs. An abstraction runs where it is.
    pub loc: Option<TypeTerm>,
    pub is_constructor: bool,
    pub captures: Vec<Var>,
}

pub struct Operation {
    pub operator: Operator,
    pub operands: Vec<Term>,
    /// Absent inside the library.
    pub span: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Operator {
    /// The first operand to the others, whose arrows are all at one location.
    Apply,
    /// The same with any locations, which follow the arguments. Arguments in a row for one tier share a message.
    ApplyAt,
    /// The first operand to locations and types.
    Instantiate,
    Build(Head),
    /// A component of a product.
    Project(usize),
    /// The second operand if the first is `client`, and else the third.
    Select,
    /// `C a (C b tail)`, where the last operand is the tail.
    Chain(Variant),
    /// Some have a type as a further operand: see [`type_operand`].
    Prim(Prim),
}

/// Which of two types a primitive takes after its arguments, if it needs to know more than their values tell.
pub fn type_operand<T>(prim: Prim, first_argument: T, result: T) -> Option<T> {
    match prim {
        Prim::JsonEncode | Prim::SealToBytes | Prim::CookieSet | Prim::Shrink => Some(first_argument),
        Prim::JsonDecode | Prim::SealFromBytes | Prim::CookieGet | Prim::Arbitrary => Some(result),
        _ => None,
    }
}

pub struct Block {
    pub bindings: Vec<Binding>,
    pub result: Box<Term>,
}

pub struct Binding {
    pub pattern: Pattern,
    pub value: Term,
    pub span: Option<Span>,
}

pub struct Case {
    pub subject: Term,
    pub arms: Vec<Arm>,
    pub span: Option<Span>,
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
}

pub enum Pattern {
    Any,
    Bind(usize),
    Equal(Value),
    /// A constructor, or with tag 0 a tuple.
    Fields(u32, Vec<Pattern>),
    /// The first of these that matches.
    Or(Vec<Pattern>),
    /// Each of these meets the same value.
    And(Vec<Pattern>),
}

/// A type or a location, perhaps with variables.
pub enum TypeTerm {
    Closed(Value),
    Var(Var),
    Form(Former, Vec<TypeTerm>),
}

impl TypeTerm {
    pub fn tier(tier: Tier) -> TypeTerm {
        TypeTerm::Closed(Value::Loc(tier))
    }

    pub fn erased() -> TypeTerm {
        TypeTerm::form(Former::Erased, Vec::new())
    }

    /// Builds a type that has no variables once, and not at each use.
    pub fn form(former: Former, args: Vec<TypeTerm>) -> TypeTerm {
        let closed = args.iter().all(|arg| matches!(arg, TypeTerm::Closed(_)));
        let term = TypeTerm::Form(former, args);
        if closed { TypeTerm::Closed(term.close(&[], &[])) } else { term }
    }

    /// The type as a value, given those of its variables.
    pub fn close(&self, slots: &[Value], captures: &[Value]) -> Value {
        match self {
            TypeTerm::Closed(value) => value.clone(),
            TypeTerm::Var(Var::Slot(index)) => slots[*index].clone(),
            TypeTerm::Var(Var::Captured(index)) => captures[*index].clone(),
            TypeTerm::Form(former, args) => Value::object(
                Head::Type(*former),
                args.iter().map(|arg| arg.close(slots, captures)).collect(),
            ),
        }
    }
}

impl Program {
    /// The name of the top-level binding that this lambda computes.
    pub fn binding_name(&self, thunk: LambdaId) -> Option<&str> {
        self.names.iter().find(|(_, lambda)| *lambda == thunk).map(|(name, _)| name.as_str())
    }

    /// What `show` calls a constructor, and the names of its fields if it is a record.
    pub fn names(&self, variant: Variant) -> (&str, &[String]) {
        let pair = match variant.owner {
            Owner::Declared(data) => {
                let constructor = &self.datas[data].constructors[variant.tag as usize];
                return (&constructor.name, &constructor.labels);
            }
            Owner::Predefined(DataRole::Option) => ["None", "Some"],
            Owner::Predefined(DataRole::Result) => ["Ok", "Err"],
            Owner::Predefined(DataRole::List) => ["Nil", "Cons"],
            Owner::Predefined(DataRole::Time) => return ("Time.fromMillis", &[]),
            Owner::Predefined(_) => unreachable!("`show` writes these in another way"),
        };
        (pair[variant.tag as usize], &[])
    }
}

impl Constructor {
    /// The types of the fields when the data type has these arguments.
    pub fn field_types(&self, args: &[Value]) -> Vec<Value> {
        self.fields.iter().map(|field| field.close(args, &[])).collect()
    }
}
