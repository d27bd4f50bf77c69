//! The generator's state, which is the left side of a typing judgement, and the choice of types within it.

use crate::boundary::Favourite;
use crate::choices::Choices;
use crate::library;
use crate::types::{Binder, Data, Loc, Type};

pub struct Generator {
    pub choices: Choices,
    pub datas: Vec<Data>,
    pub variables: Vec<Variable>,
    /// The location and type variables in scope. Each of the second sort has a value among the `variables`.
    pub binders: Vec<Binder>,
    /// Where the code being written runs.
    pub at: Loc,
    /// The `store` references of type `Int`, and the tables from `Int` to `String`.
    pub cells: Vec<String>,
    pub tables: Vec<String>,
    pub favourites: Vec<Favourite>,
    /// Whether each location variable in scope is only ever the server.
    pub stays_on_server: bool,
    /// The types that have been made up, any of which may get an alias.
    pub written: Vec<Type>,
    counter: usize,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Bound with the type that it is written with.
    Declared,
    /// A `server` binding or a `store`, which only the server's code may name.
    Server,
    /// Of the library.
    Library,
    /// Without a signature, so the order of its quantifiers is the checker's and no argument may be explicit.
    Inferred,
}

#[derive(Clone, Copy)]
enum Sort {
    Base,
    Variable,
    Data,
    Tuple,
    Ref,
    Function,
    Polymorphic,
    Favourite,
    /// The type of something in scope, so that it gets used.
    Seen,
}

impl Generator {
    pub fn new(choices: Choices) -> Generator {
        Generator {
            choices,
            datas: library::datas(),
            variables: library::functions(),
            binders: Vec::new(),
            at: Loc::Client,
            cells: Vec::new(),
            tables: Vec::new(),
            favourites: Vec::new(),
            stays_on_server: false,
            written: Vec::new(),
            counter: library::FIRST_FREE_NUMBER,
        }
    }

    pub fn fresh(&mut self) -> usize {
        self.counter += 1;
        self.counter
    }

    /// Makes one part of the program, as a unit of shrinking.
    pub fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.choices.enter();
        let made = make(self);
        self.choices.leave();
        made
    }

    /// Forgets afterwards what `make` has bound, and where it has moved to.
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, binders, at) = (self.variables.len(), self.binders.len(), self.at);
        let made = make(self);
        self.variables.truncate(variables);
        self.binders.truncate(binders);
        self.at = at;
        made
    }

    pub fn bind(&mut self, ty: &Type) -> String {
        let name = format!("x{}", self.fresh());
        self.variables.push(Variable { name: name.clone(), ty: ty.clone(), origin: Origin::Declared });
        name
    }

    /// The program's own variables that may be named here and pass the test, innermost first.
    pub fn own(&self, test: impl Fn(&Type) -> bool) -> Vec<Variable> {
        let is_usable =
            |origin| origin == Origin::Declared || origin == Origin::Server && self.at == Loc::Server;
        self.variables
            .iter()
            .rev()
            .filter(|variable| is_usable(variable.origin) && test(&variable.ty))
            .cloned()
            .collect()
    }

    /// Prefers the first of the options, which are the innermost.
    pub fn pick_near<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        let near = if self.choices.one_in(3) { options } else { &options[..options.len().min(3)] };
        self.choices.try_pick(near)
    }

    /// The `server` bindings and the `store` references.
    pub fn server_variables(&self) -> Vec<Variable> {
        self.variables.iter().filter(|variable| variable.origin == Origin::Server).cloned().collect()
    }

    pub fn data(&self, ty: &Type) -> Option<(Data, Vec<Type>)> {
        let Type::Named(name, args) = ty else { return None };
        Some((self.datas.iter().find(|data| data.name == *name)?.clone(), args.clone()))
    }

    pub fn loc(&mut self) -> Loc {
        let variables = self.binders.iter().filter(|binder| matches!(binder, Binder::Loc(..)));
        let mut locs = vec![Loc::Client, Loc::Server];
        locs.extend(variables.flat_map(|binder| [Loc::Var(binder.number()); 2]));
        self.choices.pick(&locs)
    }

    pub fn loc_binder(&mut self) -> Binder {
        Binder::Loc(self.fresh(), self.choices.pick(&["", "", ":static", ":dynamic"]))
    }

    /// Something to instantiate a quantifier with. A few types are themselves polymorphic.
    pub fn argument(&mut self, binder: Binder) -> Type {
        match binder {
            Binder::Loc(..) if self.stays_on_server => Type::Loc(Loc::Server),
            Binder::Loc(..) => Type::Loc(self.loc()),
            Binder::Type(_) if self.choices.one_in(25) => self.polymorphic_type(1),
            Binder::Type(_) => {
                Some(self.ty(1)).filter(|ty| !ty.is_polymorphic()).unwrap_or(Type::base("Int"))
            }
        }
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        use Sort::*;
        let sorts = [
            (5, Base),
            (4, Variable),
            (2, Seen),
            (4, Data),
            (2, Tuple),
            (2, Ref),
            (4, Function),
            (1, Polymorphic),
            (2, Favourite),
        ];
        self.part(|this| {
            let sort = this.choices.weighted(&sorts[..if depth == 0 { 2 } else { sorts.len() }]);
            let made = match sort {
                Base => None,
                Variable => {
                    let variables = this.binders.iter().filter(|binder| matches!(binder, Binder::Type(_)));
                    this.choices.try_pick(&variables.map(|binder| binder.variable()).collect::<Vec<_>>())
                }
                Seen => {
                    this.pick_near(&this.own(|ty| ty.to_string().len() < 120)).map(|variable| variable.ty)
                }
                Data => {
                    let data = this.choices.pick(&this.datas);
                    let mut argument = |&param| {
                        if let Binder::Loc(..) = param { Type::Loc(this.loc()) } else { this.ty(depth - 1) }
                    };
                    Some(Type::Named(data.name, data.params.iter().map(&mut argument).collect()))
                }
                Tuple => {
                    Some(Type::Tuple((0..2 + this.choices.below(2)).map(|_| this.ty(depth - 1)).collect()))
                }
                Ref => Some(Type::of("Ref", [Type::Loc(this.loc()), this.ty(depth - 1)])),
                Function => Some(this.function_type(depth - 1)),
                Polymorphic => Some(this.polymorphic_type(depth - 1)),
                Favourite => this.choices.try_pick(&this.favourites).map(|favourite| favourite.ty),
            };
            // A signature that is seen binds its variables for its right side, which an alias would not.
            this.written.extend(made.clone().filter(|_| !matches!(sort, Seen)));
            made.unwrap_or_else(|| {
                Type::base(this.choices.pick(&["Int", "Int", "String", "Bool", "Unit", "Float"]))
            })
        })
    }

    /// A type that an expression can have without being a value.
    pub fn unquantified_type(&mut self) -> Type {
        Some(self.ty(2)).filter(|ty| !matches!(ty, Type::Forall(..))).unwrap_or(Type::base("Int"))
    }

    /// One to three arrows, most often at one location.
    pub fn function_type(&mut self, depth: usize) -> Type {
        let loc = self.loc();
        (0..self.choices.pick(&[1, 1, 2, 2, 3])).fold(self.ty(depth), |result, _| {
            let loc = if self.choices.one_in(6) { self.loc() } else { loc };
            Type::fun(self.ty(depth), loc, result)
        })
    }

    /// A function under quantifiers. It first takes a value of each type variable, so that it can be written.
    pub fn polymorphic_type(&mut self, depth: usize) -> Type {
        self.scoped(|this| {
            let binder =
                |_| if this.choices.one_in(3) { Binder::Type(this.fresh()) } else { this.loc_binder() };
            let binders: Vec<Binder> = [(); 3].map(binder).into();
            let binders = &binders[..this.choices.pick(&[1, 1, 2, 2, 3])];
            this.binders.extend(binders);
            let (function, loc) = (this.function_type(depth), this.loc());
            let witnesses = binders.iter().filter(|binder| matches!(binder, Binder::Type(_)));
            Type::forall(
                binders,
                witnesses.rfold(function, |result, binder| Type::fun(binder.variable(), loc, result)),
            )
        })
    }

    /// Takes off the leading quantifiers, and brings a fresh variable into scope for each.
    pub fn open(&mut self, ty: &Type) -> (Vec<Binder>, Type) {
        let (mut binders, mut ty) = (Vec::new(), ty.clone());
        while let Type::Forall(binder, body) = ty {
            let fresh = match binder {
                Binder::Loc(_, kind) => Binder::Loc(self.fresh(), kind),
                Binder::Type(_) => Binder::Type(self.fresh()),
            };
            ty = body.substitute(&[(binder.number(), fresh.variable())]);
            binders.push(fresh);
        }
        self.binders.extend(&binders);
        (binders, ty)
    }
}
