//! The translation. It starts from what the program computes, and makes each instance when code that it
//! has already translated asks for it.
//!
//! A named polymorphic value, top-level or local, gets one instance for each list of arguments. Any other
//! is a product over its class, which gains a component whenever some projection needs a new one. Arguments that
//! are passed at run time are holes in such a list, and a class that takes them has abstractions for values.

mod abstractions;
mod budget;
mod expr;
mod globals;
mod keys;
mod locals;
mod products;
mod scope;

use std::collections::VecDeque;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, Definition, GlobalId, Literal, LocKind};
use rustc_hash::FxHashMap;

pub(crate) use self::budget::Budget;
use self::keys::Key;
use self::locals::{Scheme, SchemeId};
use self::products::Product;
use self::scope::{Scope, ScopeId};
use crate::error::Error;
use crate::ir::{Expr, ExprId, ExprKind, InstanceId, Program};
use crate::options::{Dispatch, Options};
use crate::quantifiers::Quantifiers;
use crate::types::{Arg, ClassId, LocVar, Ty, Types};

/// An argument that awaits the abstraction it is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Given(Arg),
    /// Both locations, as a pair: the eager translation of a top-level abstraction.
    Both,
}

enum Task {
    Instance(InstanceId, Vec<Pending>),
    /// An instance of a local value, to be put in the slot kept for it.
    Local {
        scheme: SchemeId,
        args: Vec<Arg>,
        params: Vec<LocVar>,
        slot: ExprId,
    },
    Component {
        product: usize,
        index: usize,
    },
}

struct Translator<'a> {
    core: &'a core::Program,
    quantifiers: &'a Quantifiers,
    calls: &'a core::Calls<'a>,
    options: Options,
    budget: &'a mut Budget,
    out: Program,
    tasks: VecDeque<Task>,
    scopes: PrimaryMap<ScopeId, Scope>,
    instances: FxHashMap<(GlobalId, Vec<Arg>), InstanceId>,
    location_lists: budget::Tally,
    schemes: PrimaryMap<SchemeId, Scheme<'a>>,
    products: Vec<Product<'a>>,
    classes: FxHashMap<usize, ClassId>,
    /// A binder of each class that the core has.
    binders: SecondaryMap<ClassId, Option<Binder>>,
    class_products: SecondaryMap<ClassId, Vec<usize>>,
    copies: SecondaryMap<GlobalId, usize>,
    total_copies: usize,
    /// Once set, the translation makes no more copies and its result is dropped.
    error: Option<Error>,
}

pub(crate) fn run(
    core: &core::Program,
    quantifiers: &Quantifiers,
    calls: &core::Calls,
    options: Options,
    budget: &mut Budget,
) -> Result<Program, Error> {
    let mut exprs = PrimaryMap::new();
    let unit = Expr { kind: ExprKind::Literal(Literal::Unit), ty: Types::UNIT, span: core.finish.span };
    let out = Program {
        types: Types::new(core.bool_data),
        instances: PrimaryMap::new(),
        finish: exprs.push(unit),
        exprs,
        vars: PrimaryMap::new(),
        groups: PrimaryMap::new(),
        order: Vec::new(),
        copies: Vec::new(),
    };
    let translator = Translator {
        core,
        quantifiers,
        calls,
        options,
        budget,
        out,
        tasks: VecDeque::new(),
        scopes: PrimaryMap::new(),
        instances: FxHashMap::default(),
        location_lists: budget::Tally::default(),
        schemes: PrimaryMap::new(),
        products: Vec::new(),
        classes: FxHashMap::default(),
        binders: SecondaryMap::new(),
        class_products: SecondaryMap::new(),
        copies: SecondaryMap::new(),
        total_copies: 0,
        error: None,
    };
    translator.program()
}

impl Translator<'_> {
    fn program(mut self) -> Result<Program, Error> {
        for ty in &self.quantifiers.growing_types {
            let head = self.head(ty);
            self.out.types.growing.insert((head, ty.children().count()));
        }
        self.declare_datas();
        for &global in &self.core.order {
            debug_assert!(!matches!(self.core.globals[global].definition, Definition::Constant(_)));
            let instance = self.instance(global, Key::default());
            self.out.order.push(instance);
        }
        let scope = self.root_scope(None);
        self.out.finish = self.expr(&self.core.finish, scope);
        while self.error.is_none()
            && !self.location_lists.outdated
            && let Some(task) = self.tasks.pop_front()
        {
            match task {
                Task::Instance(instance, args) => self.instance_body(instance, args),
                Task::Local { scheme, args, params, slot } => self.local_body(scheme, args, params, slot),
                Task::Component { product, index } => self.component(product, index),
            }
        }
        self.out.copies =
            self.copies.iter().filter(|(_, copies)| **copies > 0).map(|(id, &n)| (id, n)).collect();
        self.number_namesakes();
        self.error.map_or(Ok(self.out), Err)
    }

    /// Arguments can be written alike and yet differ: in their modules, or in a part too long to show.
    fn number_namesakes(&mut self) {
        let mut counts: FxHashMap<(GlobalId, String), usize> = FxHashMap::default();
        for instance in self.out.instances.values_mut().filter(|instance| self.copies[instance.origin] > 1) {
            let count =
                counts.entry((instance.origin, self.out.types.show_args(&instance.args))).or_default();
            instance.namesakes = std::mem::replace(count, *count + 1);
        }
    }

    fn push(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        if self.out.types.places(ty) > crate::error::MAX_PLACES {
            self.error.get_or_insert(Error::TypeTooLarge { span });
        }
        self.out.exprs.push(Expr { kind, ty, span })
    }

    fn unit(&mut self, span: Span) -> ExprId {
        self.push(ExprKind::Literal(Literal::Unit), Types::UNIT, span)
    }

    /// Counts more copies of code inside `owner`, and says whether the translation may go on.
    fn count(&mut self, owner: Option<GlobalId>, copies: usize) -> bool {
        if let Some(owner) = owner {
            // A binding's first instance is only its source again, and the size of that has its own limit.
            let further = copies.saturating_sub(usize::from(self.copies[owner] == 0));
            self.copies[owner] = self.copies[owner].saturating_add(copies);
            self.total_copies = self.total_copies.saturating_add(further);
        }
        if self.total_copies > self.options.max_instances
            && self.error.is_none()
            && let Some((culprit, _)) = self.copies.iter().max_by_key(|&(_, &copies)| copies)
        {
            self.error = Some(Error::TooManyInstances {
                name: self.core.globals[culprit].qualified_name(),
                span: self.core.globals[culprit].span,
                limit: self.options.max_instances,
                dispatch: self.options.dispatch,
            });
        }
        self.error.is_none()
    }

    /// The kind that the mode imposes on a location variable; `None` leaves it to the budget.
    fn kind(&self, written: Option<LocKind>) -> Option<LocKind> {
        match self.options.dispatch {
            Dispatch::MonoEager | Dispatch::Mono => Some(LocKind::Static),
            Dispatch::Dynamic => Some(LocKind::Dynamic),
            Dispatch::Selective => written,
        }
    }
}

/// The quantifiers at the front of a type.
fn prefix(ty: &core::Type) -> impl Iterator<Item = Binder> {
    let mut ty = ty;
    std::iter::from_fn(move || match ty.kind() {
        core::TypeKind::Forall(binder, body) => {
            ty = body;
            Some(*binder)
        }
        _ => None,
    })
}

fn given(args: &[Arg]) -> Vec<Pending> {
    args.iter().copied().map(Pending::Given).collect()
}
