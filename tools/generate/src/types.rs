//! Types as the generator knows them. Every variable has a number of its own, so substitution cannot capture.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loc {
    Client,
    Server,
    Var(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A location, as the argument of another type.
    Loc(Loc),
    Var(usize),
    /// A base type, `Ref` or a data type. Locations come first among the arguments.
    Named(String, Vec<Type>),
    Tuple(Vec<Type>),
    Fun(Box<Type>, Loc, Box<Type>),
    Forall(Binder, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binder {
    /// With what is written after the variable: its kind, or nothing.
    Loc(usize, &'static str),
    Type(usize),
}

/// What some variables stand for.
pub type Substitution = Vec<(usize, Type)>;

#[derive(Clone)]
pub struct Data {
    pub name: String,
    pub params: Vec<Binder>,
    /// The first does not mention this type, so that every value can end.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<Type>,
    pub labels: Vec<String>,
}

impl Binder {
    pub fn number(self) -> usize {
        let (Binder::Loc(number, _) | Binder::Type(number)) = self;
        number
    }

    pub fn variable(self) -> Type {
        match self {
            Binder::Loc(number, _) => Type::Loc(Loc::Var(number)),
            Binder::Type(number) => Type::Var(number),
        }
    }
}

impl Type {
    pub fn base(name: &str) -> Type {
        Type::Named(name.to_owned(), Vec::new())
    }

    pub fn of(name: &str, args: impl Into<Vec<Type>>) -> Type {
        Type::Named(name.to_owned(), args.into())
    }

    pub fn fun(param: Type, loc: Loc, result: Type) -> Type {
        Type::Fun(Box::new(param), loc, Box::new(result))
    }

    pub fn forall(binders: &[Binder], body: Type) -> Type {
        binders.iter().rfold(body, |body, &binder| Type::Forall(binder, Box::new(body)))
    }

    pub fn name(&self) -> &str {
        if let Type::Named(name, _) = self { name } else { "" }
    }

    /// Whether this type or one inside it passes the test. The fields of a data type do not count.
    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Loc(_) | Type::Var(_) => false,
                Type::Named(_, parts) | Type::Tuple(parts) => parts.iter().any(|part| part.any(test)),
                Type::Fun(param, loc, result) => {
                    param.any(test) || test(&Type::Loc(*loc)) || result.any(test)
                }
                Type::Forall(_, body) => body.any(test),
            }
    }

    /// The checker never infers such a type, so it must be written wherever it is an argument.
    pub fn is_polymorphic(&self) -> bool {
        self.any(&|ty| matches!(ty, Type::Forall(..)))
    }

    pub fn free_variables(&self) -> Vec<Binder> {
        let mut free = match self {
            Type::Var(number) => vec![Binder::Type(*number)],
            Type::Loc(Loc::Var(number)) => vec![Binder::Loc(*number, "")],
            Type::Loc(_) => Vec::new(),
            Type::Named(_, parts) | Type::Tuple(parts) => {
                parts.iter().flat_map(Type::free_variables).collect()
            }
            Type::Fun(param, loc, result) => {
                [param, &Type::Loc(*loc), result].into_iter().flat_map(Type::free_variables).collect()
            }
            Type::Forall(binder, body) => {
                body.free_variables().into_iter().filter(|free| free.number() != binder.number()).collect()
            }
        };
        free.sort_by_key(|binder| binder.number());
        free.dedup();
        free
    }

    fn number(&self) -> Option<usize> {
        if let Type::Var(number) | Type::Loc(Loc::Var(number)) = self { Some(*number) } else { None }
    }

    pub fn substitute(&self, substitution: &[(usize, Type)]) -> Type {
        let all = |types: &[Type]| types.iter().map(|ty| ty.substitute(substitution)).collect();
        match self {
            Type::Loc(_) | Type::Var(_) => substitution
                .iter()
                .find(|(number, _)| self.number() == Some(*number))
                .map_or(self, |(_, ty)| ty)
                .clone(),
            Type::Named(name, args) => Type::Named(name.clone(), all(args)),
            Type::Tuple(items) => Type::Tuple(all(items)),
            Type::Fun(param, loc, result) => {
                let Type::Loc(loc) = Type::Loc(*loc).substitute(substitution) else {
                    unreachable!("sorts are kept")
                };
                Type::fun(param.substitute(substitution), loc, result.substitute(substitution))
            }
            // A type can be instantiated with itself, and then its binder shadows an outer copy.
            Type::Forall(binder, body) => {
                let free: Substitution =
                    substitution.iter().filter(|(number, _)| *number != binder.number()).cloned().collect();
                Type::Forall(*binder, Box::new(body.substitute(&free)))
            }
        }
    }

    /// Whether this becomes `target` once the `open` variables are solved. Quantified parts must be equal as they are.
    pub fn matches(&self, target: &Type, open: &[Binder], solved: &mut Substitution) -> bool {
        let is_open = |ty: &Type| open.iter().any(|binder| binder.variable() == *ty);
        if let Some(number) = self.number().filter(|_| is_open(self)) {
            if let Some((_, earlier)) = solved.iter().find(|(other, _)| *other == number) {
                return earlier == target;
            }
            solved.push((number, target.clone()));
            return true;
        }
        let mut all = |ours: &[Type], theirs: &[Type]| {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| a.matches(b, open, solved))
        };
        match (self, target) {
            (Type::Named(a, ours), Type::Named(b, theirs)) => a == b && all(ours, theirs),
            (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
            (Type::Fun(a, l, r), Type::Fun(b, m, s)) => {
                a.matches(b, open, solved)
                    && Type::Loc(*l).matches(&Type::Loc(*m), open, solved)
                    && r.matches(s, open, solved)
            }
            _ => self == target && !self.any(&is_open),
        }
    }

    /// As an explicit argument of a function or a constructor.
    pub fn as_argument(&self) -> String {
        if let Type::Loc(loc) = self { format!(" {{{loc}}}") } else { format!(" @{self}") }
    }
}

impl Data {
    pub fn fields(&self, constructor: &Constructor, args: &[Type]) -> Vec<Type> {
        let substitution: Substitution =
            self.params.iter().map(|param| param.number()).zip(args.to_vec()).collect();
        constructor.fields.iter().map(|field| field.substitute(&substitution)).collect()
    }
}

impl fmt::Display for Loc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Loc::Client => f.write_str("client"),
            Loc::Server => f.write_str("server"),
            Loc::Var(number) => write!(f, "l{number}"),
        }
    }
}

/// With parentheses wherever an argument would need them.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Loc(loc) => write!(f, "{{{loc}}}"),
            Type::Var(number) => write!(f, "a{number}"),
            Type::Named(name, args) if args.is_empty() => f.write_str(name),
            Type::Named(name, args) => write!(f, "({name} {})", join(args, " ")),
            Type::Tuple(items) => write!(f, "({})", join(items, ", ")),
            Type::Fun(param, loc, result) => write!(f, "({param} -{loc}-> {result})"),
            Type::Forall(Binder::Loc(number, kind), body) => write!(f, "({{l{number}{kind}}}. {body})"),
            Type::Forall(Binder::Type(number), body) => write!(f, "(forall a{number}. {body})"),
        }
    }
}

pub fn join(items: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
