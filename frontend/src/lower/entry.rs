//! What the client does with `main`: it shows it, or in a browser runs it as a page. Or else it runs a test, or
//! shows the result of a session's input.
//!
//! A program may declare the types of a `Page` itself, so those are known by their shape.

use cranelift_entity::PrimaryMap;

use super::Lowerer;
use crate::core::{
    Arg, Builtin, Data, DataId, Definition, Expr, ExprKind, Global, GlobalId, Loc, Page, PageKind, Pattern,
    PatternKind, Prim, Stmt, Tier, Type, TypeKind,
};
use crate::types::Ty;
use crate::{Span, library};

type Datas = PrimaryMap<DataId, Data>;

type Globals = PrimaryMap<GlobalId, Global>;

/// The place of code that stands for nothing in the source.
fn main_file_start() -> Span {
    Span { file: crate::FileId::from_u32(0), start: 0, end: 0 }
}

impl Lowerer<'_> {
    /// What a console does with `main`, at the default of each of its quantifiers, and what a page would.
    pub(super) fn endings(&mut self, globals: &Globals) -> (Expr, Option<Page>) {
        let Some(main) = self.program.main else {
            return (self.unit(main_file_start()), None);
        };
        let (span, unit) = (globals[main].span, self.types.ty(Ty::UNIT));
        let value = self.at_defaults(globals, main);
        if value.ty == unit {
            return (self.unit(span), None);
        }
        let page = self.app(globals, &value).or_else(|| self.page(globals, &value));
        let text =
            Expr { kind: ExprKind::Prim(Prim::Show, vec![value]), ty: self.types.ty(Ty::STRING), span };
        (Expr { kind: ExprKind::Prim(Prim::Println, vec![text]), ty: unit, span }, page)
    }

    fn at_defaults(&mut self, globals: &Globals, id: GlobalId) -> Expr {
        let unit = self.types.ty(Ty::UNIT);
        let mut value =
            Expr { kind: ExprKind::Global(id), ty: globals[id].ty.clone(), span: globals[id].span };
        while let TypeKind::Forall(binder, _) = value.ty.kind() {
            let arg =
                if binder.is_loc() { Arg::Loc(Loc::Tier(Tier::Client)) } else { Arg::Type(unit.clone()) };
            value = self.instantiate(value, arg, None);
        }
        value
    }

    /// The text of the expression that ends a session's last input, or else `()`. The main file's `main` comes after the
    /// rest of that file, and only once something names it.
    pub(super) fn result_of_input(&mut self, globals: &Globals, order: &mut Vec<GlobalId>) -> Expr {
        let (program, first) = (self.program, self.program.session[0]);
        let is_main = |id: GlobalId| {
            program.globals[id].module == first
                && program.session.len() > 1
                && program.global_name(id) == "main"
        };
        if let Some(place) = order.iter().position(|&id| is_main(id)) {
            let main = order.remove(place);
            if program.globals.values().flat_map(|global| &global.uses).any(|used| used.target == main) {
                let rest =
                    order[place..].iter().take_while(|&&id| program.globals[id].module == first).count();
                order.insert(place + rest, main);
            }
        }
        let Some(result) = program.result() else {
            return self.unit(main_file_start());
        };
        let value = self.at_defaults(globals, result);
        Expr {
            span: value.span,
            kind: ExprKind::Prim(Prim::Show, vec![value]),
            ty: self.types.ty(Ty::STRING),
        }
    }

    /// What a client does that runs tests. It leaves `main` uncomputed, unless something names it.
    pub(super) fn run_of_tests(&mut self, globals: &mut Globals, order: &mut Vec<GlobalId>) -> Expr {
        let mut uses = self.program.globals.values().flat_map(|global| &global.uses);
        let span = main_file_start();
        if let Some(main) = self.program.main
            && matches!(globals[main].definition, Definition::Computed(_))
            && !uses.any(|used| used.target == main)
        {
            let unit = self.unit(span);
            (globals[main].ty, globals[main].definition) = (unit.ty.clone(), Definition::Constant(unit));
            order.retain(|&id| id != main);
        }
        // The server is the test's own, so the test may call these. In any other build, that stays an error.
        globals
            .values_mut()
            .filter(|global| global.module == library::TEST)
            .for_each(|global| global.host = false);
        let tests = globals.iter().filter(|(_, global)| global.test.is_some());
        let items: Vec<Expr> =
            tests.map(|(id, test)| Expr { kind: ExprKind::Global(id), ty: test.ty.clone(), span }).collect();
        let runner = self.program.predefined.get(library::RUN_TEST).filter(|_| !items.is_empty());
        let call = runner.and_then(|&runner| arrow(&globals[runner].ty)).and_then(|(list, _)| {
            let of = |kind| Expr { kind, ty: list.clone(), span };
            let tail = Box::new(of(ExprKind::Construct { tag: 0, fields: Vec::new() }));
            self.starter_call(
                globals,
                library::RUN_TEST,
                &[],
                vec![of(ExprKind::Chain { tag: 1, items, tail })],
            )
        });
        call.unwrap_or_else(|| self.unit(span))
    }

    fn app(&mut self, globals: &Globals, main: &Expr) -> Option<Page> {
        let TypeKind::Data(data, _, types) = main.ty.kind() else { return None };
        Some(&self.datas[*data]).filter(|data| data.library && data.name == library::APP)?;
        let start = self.starter_call(globals, library::START_APP, types, vec![main.clone()])?;
        Some(Page { kind: PageKind::App, start })
    }

    fn page(&mut self, globals: &Globals, main: &Expr) -> Option<Page> {
        let (types, span) = (page_arguments(&self.datas, &main.ty)?, main.span);
        let [fields] = constructors(&self.datas, &main.ty, ["Page"])?;
        let (locals, values): (Vec<_>, Vec<_>) =
            fields.into_iter().map(|ty| self.temporary("field", ty, span)).unzip();
        let fields =
            locals.into_iter().map(|local| Pattern { kind: PatternKind::Bind(local), span }).collect();
        let taken_apart =
            Stmt::Let(Pattern { kind: PatternKind::Construct { tag: 0, fields }, span }, main.clone());
        let call = self.starter_call(globals, library::START_PAGE, &types, values)?;
        let start =
            Expr { ty: call.ty.clone(), kind: ExprKind::Block(vec![taken_apart], Box::new(call)), span };
        Some(Page { kind: PageKind::Page, start })
    }

    fn starter_call(
        &mut self,
        globals: &Globals,
        name: &str,
        types: &[Type],
        args: Vec<Expr>,
    ) -> Option<Expr> {
        let (&starter, span) = (self.program.predefined.get(name)?, args[0].span);
        let mention = Expr { kind: ExprKind::Global(starter), ty: globals[starter].ty.clone(), span };
        let function =
            types.iter().fold(mention, |expr, ty| self.instantiate(expr, Arg::Type(ty.clone()), None));
        Some(Expr { kind: ExprKind::App(Box::new(function), args), ty: self.types.ty(Ty::UNIT), span })
    }
}

/// The field types of each constructor, if the type is a data type whose constructors have these names.
fn constructors<const N: usize>(datas: &Datas, ty: &Type, names: [&str; N]) -> Option<[Vec<Type>; N]> {
    let TypeKind::Data(id, locs, args) = ty.kind() else { return None };
    let data = &datas[*id];
    let has_names = data.constructors.iter().map(|constructor| constructor.name.as_str()).eq(names);
    has_names.then(|| std::array::from_fn(|tag| data.fields(tag as u32, locs, args)))
}

fn is(builtin: Builtin, ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Builtin(found, ..) if *found == builtin)
}

/// The parameter and the result of a client function.
fn arrow(ty: &Type) -> Option<(&Type, &Type)> {
    let TypeKind::Fun(param, Loc::Tier(Tier::Client), result) = ty.kind() else { return None };
    Some((param, result))
}

fn item_of(datas: &Datas, list: &Type) -> Option<Type> {
    let [nil, cons] = constructors(datas, list, ["Nil", "Cons"])?;
    matches!((&nil[..], &cons[..]), ([], [_, rest]) if rest == list).then(|| cons[0].clone())
}

/// The types of the model, the view's result and the messages.
fn page_arguments(datas: &Datas, ty: &Type) -> Option<[Type; 3]> {
    let [fields] = constructors(datas, ty, ["Page"])?;
    let [model, view, update, selector] = &fields[..] else { return None };
    let ((viewed, html), (message, step)) = arrow(view).zip(arrow(update))?;
    let fits = viewed == model && arrow(step) == Some((model, model)) && is(Builtin::String, selector);
    (fits && is_html(datas, html, message)).then(|| [model, html, message].map(Type::clone))
}

fn is_html(datas: &Datas, ty: &Type, message: &Type) -> bool {
    let Some([element, text]) = constructors(datas, ty, ["Element", "Txt"]) else { return false };
    let ([tag, attrs, children], [text]) = (&element[..], &text[..]) else { return false };
    is(Builtin::String, tag)
        && is(Builtin::String, text)
        && item_of(datas, children).as_ref() == Some(ty)
        && item_of(datas, attrs).is_some_and(|attr| is_attr(datas, &attr, message))
}

fn is_attr(datas: &Datas, ty: &Type, message: &Type) -> bool {
    let names = ["Property", "Attribute", "EventBind", "KeyBind", "ValueBind"];
    let Some([property, attribute, event, key, value]) = constructors(datas, ty, names) else {
        return false;
    };
    let is_text = |ty: &Type| is(Builtin::String, ty);
    [property, attribute].iter().all(|fields| fields.len() == 2 && fields.iter().all(is_text))
        && matches!(&event[..], [name, sent] if is_text(name) && sent == message)
        && matches!(&key[..], [code, sent] if is(Builtin::Int, code) && sent == message)
        && matches!(&value[..], [name, function]
            if is_text(name) && arrow(function).is_some_and(|(text, sent)| is_text(text) && sent == message))
}
