//! Turns the checker's terms into core, now that every unknown can be settled.
//!
//! A binding that has an error, or rests on one, gets `()` as its body, so that the rules that are checked
//! on core still see all the others.

mod entry;
mod error;
mod exhaustiveness;
mod expressions;
mod narrowing;
mod quantified_calls;
mod records;
mod strings;
mod types;
mod unwrap;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rpcc_abi::schema::migration_name;
use rustc_hash::FxHashMap;

use self::error::LowerError;
use self::types::{Fault, TypeLowerer};
use crate::check::term::Term;
use crate::check::{DataType, Typed, TypedLocal, too_large};
use crate::core::{
    Binder, Builtin, Constructor, Data, DataId, DataRole, Definition, Expr, ExprKind, Global, GlobalId,
    Literal, Loc, Local, LocalId, Prim, Program, Tier, Type, TypeKind, library_reaching,
};
use crate::report::{Report, Reports};
use crate::resolve::{Resolution, Resolved};
use crate::syntax::ast::{self, BindingKind};
use crate::types::Ty;
use crate::{Options, Span, Tests, syntax};

/// Core may be this many times deeper than the nesting limit, which leaves room for `else if` chains.
const DEPTH_PER_LEVEL: usize = 10;

struct Lowerer<'a> {
    program: &'a Resolved<'a>,
    types: TypeLowerer<'a>,
    typed_locals: &'a PrimaryMap<LocalId, TypedLocal>,
    global_types: &'a SecondaryMap<GlobalId, Ty>,
    datas: PrimaryMap<DataId, Data>,
    locals: PrimaryMap<LocalId, Local>,
    /// The location of the code being lowered.
    here: Loc,
    /// Values that go where their temporaries are mentioned.
    inlined: FxHashMap<LocalId, Expr>,
    /// What the enclosing branches say about constructors.
    facts: Vec<narrowing::Fact>,
    /// Those about the current binding, which count only if the checker found no error in it.
    reports: Vec<Report>,
    /// Whether the current binding is the user's.
    warns: bool,
}

pub fn lower(program: &Resolved, typed: &mut Typed, options: &Options, reports: &mut Reports) -> Program {
    let mut lowerer = Lowerer {
        program,
        types: TypeLowerer::new(&mut typed.types),
        typed_locals: &typed.locals,
        global_types: &typed.global_types,
        datas: PrimaryMap::new(),
        locals: PrimaryMap::with_capacity(typed.locals.len()),
        here: Loc::Tier(Tier::Client),
        inlined: FxHashMap::default(),
        facts: Vec::new(),
        reports: Vec::new(),
        warns: false,
    };
    for (id, data) in typed.datas.iter().filter(|&(id, _)| program.is_reference_type(id)) {
        let data = lowerer.data(id, data);
        lowerer.types.reference_types.insert(id, data);
    }
    for (id, data) in &typed.datas {
        let data = lowerer.data(id, data);
        if lowerer.types.fault.take() == Some(Fault::TooLarge) {
            reports.push(too_large(data.span));
        }
        lowerer.datas.push(data);
    }
    for (id, local) in &typed.locals {
        let name = program.locals.get(id).map_or("it", |local| program.text(local.name)).to_owned();
        lowerer.locals.push(Local { name, ty: lowerer.types.ty(local.ty), span: local.span });
    }
    let max_depth = options.max_nesting.saturating_mul(DEPTH_PER_LEVEL).saturating_add(100);
    let global =
        |id| lowerer.global(id, typed.global_types[id], typed.bodies.remove(&id), max_depth, reports);
    let mut globals: PrimaryMap<GlobalId, Global> = program.globals.keys().map(global).collect();
    library_reaching(&globals, Prim::is_host).iter().for_each(|id| globals[id].host = true);
    for (id, global) in globals.iter_mut().filter(|(_, global)| global.library) {
        global.host |= program.globals[id].item.public && mentions_store(&global.ty, &lowerer.datas);
    }
    let mut order = computation_order(program, &globals, &lowerer.datas);
    let (finish, page) = match options.tests {
        _ if !program.session.is_empty() => (lowerer.result_of_input(&globals, &mut order), None),
        Tests::Skip | Tests::Check => lowerer.endings(&globals),
        Tests::Run => (lowerer.run_of_tests(&mut globals, &mut order), None),
    };
    let Lowerer { datas, locals, .. } = lowerer;
    Program {
        datas,
        globals,
        locals,
        loc_vars: std::mem::take(&mut typed.types.loc_vars),
        ty_vars: std::mem::take(&mut typed.types.ty_vars),
        order,
        finish,
        page,
        bool_data: typed.bool_data,
    }
}

impl Lowerer<'_> {
    fn data(&mut self, id: DataId, typed: &DataType) -> Data {
        let (program, declared) = (self.program, &self.program.datas[id]);
        let (name, module) = (program.text(declared.header.name), &program.modules[declared.module]);
        let role = if module.library { DataRole::of(&module.name, name) } else { DataRole::Plain };
        let constructor = |(constructor, fields): (&ast::Constructor, &Vec<Ty>)| Constructor {
            name: program.text(constructor.name).to_owned(),
            fields: fields.iter().map(|&field| self.types.ty(field)).collect(),
            labels: constructor.labels.iter().map(|&label| program.text(label).to_owned()).collect(),
            json_name: constructor.json_name.text.clone(),
            json_labels: constructor.json_labels.iter().map(|label| label.text.clone()).collect(),
        };
        let constructors = declared.constructors.iter().zip(&typed.fields).map(constructor).collect();
        let (mut loc_params, mut ty_params) = (Vec::new(), Vec::new());
        for param in &typed.params {
            match *param {
                Binder::Loc(var) => loc_params.push(var),
                Binder::Type(var) => ty_params.push(var),
            }
        }
        let span = declared.header.name.span;
        Data {
            name: name.to_owned(),
            module: module.name.clone(),
            library: module.library,
            opaque: declared.item.opaque,
            role,
            loc_params,
            ty_params,
            constructors,
            span,
        }
    }

    fn global(
        &mut self,
        id: GlobalId,
        ty: Ty,
        body: Option<Term>,
        max_depth: usize,
        reports: &mut Reports,
    ) -> Global {
        let global = &self.program.globals[id];
        let (name, span) = (self.program.global_name(id), global.binding.name.span);
        let module = &self.program.modules[global.module];
        self.here = Loc::Tier(global.binding_kind.tier());
        (self.warns, self.types.fault) = (!module.library, None);
        let ty = self.types.ty(ty);
        let body = body.map(|body| self.expr(body, global.constant)).filter(|body| match self.types.fault {
            None if is_deeper_than(body, max_depth) => {
                reports.push(LowerError::TooDeep { limit: max_depth }.at(span));
                false
            }
            Some(Fault::TooLarge) => {
                reports.push(too_large(span));
                false
            }
            fault => fault.is_none(),
        });
        self.reports.drain(..).filter(|_| body.is_some()).for_each(|report| reports.push(report));
        let foreign = match &global.binding.value.kind {
            ast::ExprKind::Foreign(_, foreign) if body.is_some() => Some((**foreign).clone()),
            _ => None,
        };
        let body = body.unwrap_or_else(|| self.unit(span));
        let definition = match global.binding_kind {
            BindingKind::Plain if global.constant => Definition::Constant(body),
            BindingKind::Plain => Definition::Computed(body),
            BindingKind::Test => Definition::Constant(body),
            BindingKind::Server | BindingKind::Migrate => Definition::Server(body),
            BindingKind::Store if matches!(global.binding.value.kind, ast::ExprKind::NewTable) => {
                Definition::StoreTable
            }
            BindingKind::Store if matches!(ty.kind(), &TypeKind::Data(id, ..) if self.datas[id].is_managed_store()) => {
                Definition::StoreManaged(body)
            }
            BindingKind::Store => Definition::StoreRef(body),
        };
        let test = global.item.is_test().then(|| syntax::string_value(name).unwrap_or_default());
        Global {
            // A test's own name may be any text, which would not do for a symbol.
            name: if test.is_some() {
                format!("test.{}", id.as_u32())
            } else {
                self.migration_name(id).unwrap_or_else(|| name.to_owned())
            },
            test,
            module: module.name.clone(),
            library: module.library,
            host: foreign.is_some(),
            foreign,
            ty,
            definition,
            span,
        }
    }

    fn migration_name(&self, id: GlobalId) -> Option<String> {
        let Resolved { globals, modules, resolutions, .. } = self.program;
        let store_of = |id: GlobalId| match resolutions[globals[id].binding.name.id] {
            Resolution::Global(store) if globals[id].binding_kind == BindingKind::Migrate => Some(store),
            _ => None,
        };
        let store = store_of(id)?;
        let number = globals.keys().filter(|&other| other <= id && store_of(other) == Some(store)).count();
        let qualified =
            format!("{}.{}", modules[globals[store].module].name, self.program.global_name(store));
        Some(migration_name(qualified.trim_start_matches('.'), number))
    }

    fn warn(&mut self, warning: LowerError, span: Span) {
        if self.warns {
            self.reports.push(warning.at(span));
        }
    }

    fn unit(&mut self, span: Span) -> Expr {
        Expr { kind: ExprKind::Literal(Literal::Unit), ty: self.types.ty(Ty::UNIT), span }
    }

    fn temporary(&mut self, name: &str, ty: Type, span: Span) -> (LocalId, Expr) {
        let local = self.locals.push(Local { name: name.to_owned(), ty: ty.clone(), span });
        (local, Expr { kind: ExprKind::Local(local), ty, span })
    }
}

/// The library's public functions on stores are host functions, whatever they reach.
fn mentions_store(ty: &Type, datas: &PrimaryMap<DataId, Data>) -> bool {
    match *ty.kind() {
        TypeKind::Builtin(Builtin::Table, ..) => true,
        TypeKind::Data(id, ..) if datas[id].is_managed_store() => true,
        _ => ty.children().any(|part| mentions_store(part, datas)),
    }
}

/// The bindings that are not constants: the library's, the user's in source order, and then `main`. But indexes come
/// first, since any binding may write to their tables, and other managed stores last, since their code may need any.
fn computation_order(
    program: &Resolved,
    globals: &PrimaryMap<GlobalId, Global>,
    datas: &PrimaryMap<DataId, Data>,
) -> Vec<GlobalId> {
    let mut order: Vec<GlobalId> =
        program.globals.keys().filter(|&id| !program.globals[id].constant).collect();
    order.sort_by_key(|&id| (!program.modules[program.globals[id].module].library, Some(id) == program.main));
    order.sort_by_key(|&id| {
        (!globals[id].is_index(datas), matches!(globals[id].definition, Definition::StoreManaged(_)))
    });
    order
}

fn is_deeper_than(expr: &Expr, limit: usize) -> bool {
    let Some(below) = limit.checked_sub(1) else { return true };
    let mut deeper = false;
    expr.for_each_child(|child| deeper = deeper || is_deeper_than(child, below));
    deeper
}
