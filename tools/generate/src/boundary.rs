//! What tempts a compiler to let something cross: several values of one polymorphic type, of which some capture
//! the server's state or stay on one tier.

use crate::SERVER_LITERAL;
use crate::scope::Generator;
use crate::types::{Binder, Constructor, Data, Loc, Type};

/// A closed polymorphic type that the program uses again and again, and a data type that holds one.
#[derive(Clone)]
pub struct Favourite {
    pub ty: Type,
    pub holder: String,
}

impl Generator {
    pub fn favourite_declaration(&mut self) -> String {
        let (ty, name) = (self.polymorphic_type(1), format!("H{}", self.fresh()));
        let constructor = Constructor { name: name.clone(), fields: vec![ty.clone()], labels: Vec::new() };
        self.datas.push(Data { name: name.clone(), params: Vec::new(), constructors: vec![constructor] });
        self.favourites.push(Favourite { ty: ty.clone(), holder: name.clone() });
        format!("data {name} = {name} {ty}")
    }

    /// A server function that makes a value of a favourite type with its state in reach, and a use of that value.
    pub fn capturing_function(&mut self, size: usize) -> Option<String> {
        let Favourite { ty, holder } = self.choices.try_pick(&self.favourites)?;
        let body = self.scoped(|this| {
            this.at = Loc::Server;
            let state = this.server_variables();
            let captures: String = state
                .iter()
                .map(|state| format!("let {} = {}; ", this.bind(&state.ty), state.name))
                .collect();
            format!("do {{ {captures}{holder} {} }}", this.introduction(&ty, size))
        });
        let signature = Type::fun(Type::base("Unit"), Loc::Server, Type::base(&holder));
        let name = self.bind(&signature);
        Some(format!("{name} : {signature} = \\_. {body}"))
    }

    /// A function from a favourite type to itself that passes on to its argument, perhaps at a larger type.
    pub fn wrapping_function(&mut self, size: usize) -> Option<String> {
        let ty = self.choices.try_pick(&self.favourites)?.ty;
        let signature = Type::fun(ty.clone(), self.loc(), ty);
        let lambda = self.lambda(&signature, size);
        Some(format!("{} : {signature} = {lambda}", self.bind(&signature)))
    }

    /// A statement that takes a value of a favourite type out of its holder, and applies it.
    pub fn favourite_use(&mut self, size: usize) -> Option<String> {
        let Favourite { ty, holder } = self.choices.try_pick(&self.favourites)?;
        let held = self.application(&Type::base(&holder), size, false);
        let held = held.unwrap_or_else(|| self.annotated(&Type::base(&holder), size / 2));
        let name = self.bind(&ty);
        let (call, result) = self.full_application(&name, &ty, size / 2)?;
        Some(format!(" let ({holder} {name}) = {held}; let {} : {result} = {call};", self.bind(&result)))
    }

    /// A computed binding that makes a value of a favourite type and uses it, and shares no value with the rest of the
    /// program. If `tier` is the server, it does all that there, and instantiates every location to the server.
    pub fn isolated_use(&mut self, name: &str, tier: Loc) -> Option<String> {
        let Favourite { ty, holder } = self.choices.try_pick(&self.favourites)?;
        let outer = std::mem::take(&mut self.variables);
        (self.at, self.stays_on_server) = (tier, tier == Loc::Server);
        let value = self.introduction(&ty, 0);
        let call = self.full_application("f", &ty, 0);
        (self.variables, self.at, self.stays_on_server) = (outer, Loc::Client, false);
        let (call, result) = call?;
        let body =
            format!("case {holder} {value} {{ {holder} f => do {{ let _x : {result} = {call}; () }} }}");
        Some(format!("{name} = try (\\_. (\\{tier}: _. {body}) ())"))
    }

    /// Puts [`SERVER_LITERAL`] into some of the bodies that only the server can run.
    pub fn marked(&mut self, body: String, ty: &Type) -> String {
        let is_marked = match self.at {
            Loc::Client => false,
            Loc::Server => self.choices.one_in(4),
            Loc::Var(_) => self.stays_on_server,
        };
        // A block is no value, so it cannot be generalised.
        if is_marked && !matches!(ty, Type::Forall(..)) {
            return format!("(do {{ println \"{SERVER_LITERAL}\"; {body} }})");
        }
        body
    }

    /// A call of a host function of the tier that the code runs on, whose result is the same on every run.
    pub fn host_call(&mut self, ty: &Type, size: usize) -> Option<String> {
        let place = self.at;
        Some(match ty.name() {
            "Bool" => format!("(Result.isOk (Sys.readFile {{{place}}} \"no such file\"))"),
            "String" if place == Loc::Server => format!("(Crypto.sha256 {})", self.expression(ty, size / 2)),
            "String" => {
                let fallback = self.expression(ty, size / 2);
                format!(
                    "(Option.withDefault {{{place}}} {fallback} (Sys.env {{{place}}} \"NO_SUCH_VARIABLE\"))"
                )
            }
            _ => return None,
        })
    }

    /// What a recursive mention of a type variable becomes: most often itself, or else a type that holds it.
    pub fn perhaps_grown(&mut self, binder: Binder) -> Type {
        let variable = binder.variable();
        match (binder, self.choices.below(9)) {
            (Binder::Type(_), 6) => Type::Tuple(vec![variable.clone(), variable]),
            (Binder::Type(_), 7) => Type::Tuple(vec![variable, Type::base("Int")]),
            (Binder::Type(_), 8) => Type::of("List", [variable]),
            _ => variable,
        }
    }
}
