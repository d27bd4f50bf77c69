//! Whole programs: data types, functions, bindings and stores, and a `main` that prints what they do.

use crate::SERVER_LITERAL;
use crate::library::INFERRED;
use crate::scope::{Generator, Origin, Variable};
use crate::types::{Binder, Constructor, Data, Loc, Type, join};

const ITEMS: usize = 10;
const STATEMENTS: usize = 6;
const FUNCTION_SIZE: usize = 24;

/// A recursive function ends at once unless its counter is from 1 to this.
const MAX_RECURSION: usize = 4;

impl Generator {
    /// The main file, and the module that it imports, if any.
    pub fn program(&mut self) -> (String, Option<String>) {
        let imported = if self.choices.one_in(4) { ITEMS / 2 } else { 0 };
        let mut items: Vec<String> =
            (0..ITEMS).map(|index| self.part(|this| this.item(index < imported))).collect();
        let mut main = items.split_off(imported);
        main.push(self.main());
        let module = items.iter().any(|item| !item.is_empty()).then(|| file(items));
        let import = if module.is_some() { "import Part (..);\n" } else { "" };
        (import.to_owned() + &file(main), module)
    }

    fn item(&mut self, is_public: bool) -> String {
        let item = match self.choices.below(18) {
            0 => return String::new(),
            1..=3 => self.declaration(),
            12.. if self.favourites.is_empty() => self.favourite_declaration(),
            12 if let Some(item) = self.wrapping_function(FUNCTION_SIZE) => item,
            13 | 14 if let Some(item) = self.capturing_function(FUNCTION_SIZE / 2) => item,
            15 => {
                let name = format!("private{}", self.fresh());
                self.isolated_use(&name, Loc::Server).unwrap_or_else(|| self.declaration())
            }
            16 if !is_public => self.server_state(),
            4 => {
                let ty = self.unquantified_type();
                let value = self.attempt(&ty, 4, 0);
                format!("{} : {ty} = {value}", self.bind(&ty))
            }
            5 | 6 if !is_public => self.server_state(),
            _ => self.function(FUNCTION_SIZE, true),
        };
        format!("{}{item};\n", if is_public { "pub " } else { "" })
    }

    fn server_state(&mut self) -> String {
        let name = format!("shared{}", self.fresh());
        match self.choices.below(3) {
            0 => {
                self.cells.push(name.clone());
                let ty = Type::of("Ref", [Type::Loc(Loc::Server), Type::base("Int")]);
                self.variables.push(Variable { name: name.clone(), ty, origin: Origin::Server });
                format!("store {name} : Ref {{server}} Int = ref 1")
            }
            1 => {
                self.tables.push(name.clone());
                format!("store {name} : Table Int String")
            }
            _ => {
                self.variables.push(Variable {
                    name: name.clone(),
                    ty: Type::base("String"),
                    origin: Origin::Server,
                });
                format!("server {name} : String = here () ++ \"{SERVER_LITERAL}\"")
            }
        }
    }

    fn declaration(&mut self) -> String {
        let name = format!("D{}", self.fresh());
        let params = [Binder::Loc(self.fresh(), ""), Binder::Type(self.fresh())];
        let params: Vec<Binder> = params.into_iter().filter(|_| self.choices.one_in(2)).collect();
        let itself =
            Type::Named(name.clone(), params.iter().map(|&param| self.perhaps_grown(param)).collect());
        let constructors: Vec<Constructor> = self.scoped(|this| {
            this.binders.extend(&params);
            (0..1 + this.choices.below(3)).map(|tag| this.constructor((tag > 0).then_some(&itself))).collect()
        });
        let written = constructors.iter().map(|Constructor { name, fields, labels }| match &labels[..] {
            [] => format!("{name} {}", join(fields, " ")),
            _ => format!(
                "{name} {{ {} }}",
                join(labels.iter().zip(fields).map(|(label, ty)| format!("{label} : {ty}")), ", ")
            ),
        });
        let text = format!(
            "data {name} {} = {}",
            join(params.iter().map(|param| param.variable()), " "),
            join(written, " | ")
        );
        self.datas.push(Data { name, params, constructors });
        text
    }

    fn constructor(&mut self, recursion: Option<&Type>) -> Constructor {
        let count = self.choices.below(4);
        let field = |_| recursion.filter(|_| self.choices.one_in(3)).cloned().unwrap_or_else(|| self.ty(1));
        let fields: Vec<Type> = (0..count).map(field).collect();
        let labelled = if self.choices.one_in(2) { count } else { 0 };
        let labels = (0..labelled).map(|_| format!("f{}", self.fresh())).collect();
        Constructor { name: format!("C{}", self.fresh()), fields, labels }
    }

    /// A binding of a function with a signature. It is most often polymorphic, and sometimes recursive.
    pub fn function(&mut self, size: usize, is_top_level: bool) -> String {
        let depth = 1 + usize::from(is_top_level && self.choices.one_in(3));
        let ty =
            if self.choices.one_in(4) { self.function_type(depth) } else { self.polymorphic_type(depth) };
        if self.choices.one_in(3) {
            return self.recursive_function(&ty, size);
        }
        if self.choices.one_in(2) {
            let value = self.introduction(&ty, size);
            return format!("{} : {ty} = {value}", self.bind(&ty));
        }
        let (signature, lambda) = self.scoped(|this| {
            let (binders, body) = this.open(&ty);
            (Type::forall(&binders, body.clone()), this.lambda(&body, size))
        });
        format!("{} : {signature} = {lambda}", self.bind(&ty))
    }

    /// Adds a counter as the last parameter. The recursive call may change every location, and grow every type.
    fn recursive_function(&mut self, ty: &Type, size: usize) -> String {
        let name = format!("loop{}", self.fresh());
        let (signature, lambda) = self.scoped(|this| {
            let (binders, mut result) = this.open(ty);
            let mut arrows = Vec::new();
            while let Type::Fun(param, loc, rest) = result {
                arrows.push((*param, loc));
                result = *rest;
            }
            // A branch is no value, so it cannot be generalised.
            if matches!(result, Type::Forall(..)) {
                result = Type::of("Option", [result]);
            }
            this.at = arrows.last().map_or(this.at, |&(_, loc)| loc);
            arrows.push((Type::base("Int"), this.at));
            let params: Vec<String> = arrows.iter().map(|(param, _)| this.bind(param)).collect();
            let lambdas =
                join(arrows.iter().zip(&params).map(|((_, loc), param)| format!("\\{loc}: {param}. ")), "");
            let counter = &params[params.len() - 1];
            let base = this.expression(&result, size / 3);
            let step =
                this.recursive_step(&name, &binders, &arrows[..arrows.len() - 1], counter, &result, size / 2);
            let function =
                arrows.into_iter().rfold(result, |result, (param, loc)| Type::fun(param, loc, result));
            let lambda =
                format!("{lambdas}if {counter} < 1 or {counter} > {MAX_RECURSION} then {base} else {step}");
            (Type::forall(&binders, function), lambda)
        });
        self.variables.push(Variable { name: name.clone(), ty: signature.clone(), origin: Origin::Declared });
        format!("{name} : {signature} = {lambda}")
    }

    fn recursive_step(
        &mut self,
        name: &str,
        binders: &[Binder],
        arrows: &[(Type, Loc)],
        counter: &str,
        result: &Type,
        size: usize,
    ) -> String {
        let argument = |binder: &Binder| {
            if let Binder::Loc(..) = binder { Type::Loc(self.loc()) } else { self.perhaps_grown(*binder) }
        };
        let arguments: Vec<Type> = binders.iter().map(argument).collect();
        let substitution: Vec<_> =
            binders.iter().map(|binder| binder.number()).zip(arguments.clone()).collect();
        let params: Vec<Type> = arrows.iter().map(|(param, _)| param.substitute(&substitution)).collect();
        let instance = join(arguments.iter().map(Type::as_argument), "");
        let call = format!("{name}{instance} {} ({counter} - 1)", self.expressions(&params, size).join(" "));
        let returned = result.substitute(&substitution);
        if returned == *result && !self.choices.one_in(2) {
            return call;
        }
        format!(
            "let {{ {} : {returned} = {call} }} {} end",
            self.bind(&returned),
            self.expression(result, size)
        )
    }

    /// Each call is tried on its own, so that a failure does not hide the rest of the program.
    fn main(&mut self) -> String {
        let mut lines = String::new();
        for _ in 0..STATEMENTS {
            let line = self.part(|this| match this.choices.below(6) {
                0 => String::new(),
                1 => {
                    let ty = this.unquantified_type();
                    let value = this.attempt(&ty, 6, 0);
                    format!(" let {} : {ty} = {value};", this.bind(&ty))
                }
                _ => this.scoped(Self::printed_attempt),
            });
            lines += &if line.is_empty() { line } else { format!(" {line}\n") };
        }
        let ty = self.unquantified_type();
        format!("main : {ty} = do {{\n{lines}  {}\n}};\n", self.expression(&ty, 10))
    }

    /// A statement that tries some call, and prints its result or its failure.
    fn printed_attempt(&mut self) -> String {
        let favourite = if self.choices.one_in(2) { self.favourite_use(8) } else { None };
        let statement = favourite.unwrap_or_else(|| self.statement(8));
        let int = Type::base("Int");
        let (call, ty) = self.any_application(12).unwrap_or_else(|| (self.expression(&int, 12), int));
        let ty = Type::Tuple(vec![ty, Type::base("Unit")]);
        let attempt = format!("try @{ty} (\\_. do {{{statement} ({call}, ()) }})");
        format!(" println (show @(Result {ty} String) ({attempt}));")
    }
}

fn file(items: Vec<String>) -> String {
    let text = items.concat();
    let helpers = INFERRED
        .iter()
        .filter(|(name, _)| text.contains(name))
        .map(|(_, definition)| format!("{definition}\n"));
    helpers.collect::<String>() + &text
}
