//! Bidirectional, higher-rank checking of types and locations, after Peyton Jones, Vytiniotis, Weirich and
//! Shields, "Practical type inference for arbitrary-rank types". Locations are unified like types.
//!
//! A mistake gives a term of the error type, which agrees with everything, so that checking goes on.

mod advice;
mod annotations;
mod application;
mod constraints;
mod constructors;
mod declarations;
mod error;
mod expressions;
mod foreign;
mod functions;
mod globals;
mod locals;
mod migrations;
mod mismatch;
mod operators;
mod patterns;
mod quantifiers;
mod records;
mod strings;
mod subsumption;
pub mod term;
mod unwrap;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::declarations::DataType;
use self::error::TypeError;
pub use self::error::too_large;
use self::term::{Statement, Term, TermKind};
use crate::core::{DataId, GlobalId, LocalId, Pattern, PatternKind, Tier};
use crate::report::{Report, Reports};
use crate::resolve::{AliasId, ModuleId, Resolved};
use crate::symbol::Symbol;
use crate::types::{Level, Location, Node, Occurrence, Region, Ty, Types};
use crate::{Options, Sources, Span};

/// A program whose unknowns have all been constrained as far as they ever will be.
pub struct Typed {
    pub types: Types,
    pub datas: PrimaryMap<DataId, DataType>,
    pub global_types: SecondaryMap<GlobalId, Ty>,
    /// The right sides that have no error.
    pub bodies: FxHashMap<GlobalId, Term>,
    /// The resolver's locals, and then those that the checker made.
    pub locals: PrimaryMap<LocalId, TypedLocal>,
    pub bool_data: DataId,
    /// Kept only when asked for.
    pub notes: Option<Notes>,
}

pub struct TypedLocal {
    pub ty: Ty,
    pub span: Span,
}

/// What an editor wants to know, even of a binding that has errors.
#[derive(Default)]
pub struct Notes {
    /// Each mention or definition of a value, with its type and the code around it.
    pub names: Vec<(Span, Ty, Region)>,
    /// Each argument passed, with the function's span and location and the code around it.
    pub calls: Vec<(Span, Location, Region)>,
    /// Each field that is named, with the type of its record.
    pub fields: Vec<(Span, Ty)>,
    /// Each type or location variable that is named, with the name that binds it.
    pub variables: Vec<(Span, Span)>,
}

impl Notes {
    fn sizes(&self) -> [usize; 4] {
        [self.names.len(), self.calls.len(), self.fields.len(), self.variables.len()]
    }

    fn truncate(&mut self, [names, calls, fields, variables]: [usize; 4]) {
        self.names.truncate(names);
        self.calls.truncate(calls);
        self.fields.truncate(fields);
        self.variables.truncate(variables);
    }
}

struct Checker<'a> {
    program: &'a Resolved<'a>,
    sources: &'a Sources,
    options: &'a Options,
    reports: &'a mut Reports,
    types: Types,
    datas: PrimaryMap<DataId, DataType>,
    aliases: SecondaryMap<AliasId, declarations::AliasState>,
    /// The data types that have a field of each name.
    labels: FxHashMap<Symbol, Vec<DataId>>,
    global_types: SecondaryMap<GlobalId, Ty>,
    bodies: FxHashMap<GlobalId, Term>,
    locals: PrimaryMap<LocalId, TypedLocal>,
    bool_ty: Ty,
    /// Each `Int` that is one only by default, with the binding whose arithmetic nothing else settled.
    default_ints: FxHashMap<Ty, GlobalId>,
    /// Each `String` that is one only because of a `++`, with the operand.
    default_strings: FxHashMap<Ty, Span>,
    notes: Option<Notes>,

    module: ModuleId,
    /// The name of the top-level item being checked.
    item: Option<Span>,
    /// The locations reported as unknown, each with its item, so that one mistake gives one error.
    unknown_locations: FxHashSet<(Option<Span>, &'a str)>,
    region: Region,
    level: Level,
    scope: annotations::Scope,
    /// The local functions being inferred, which are not yet generalised.
    inferring: Vec<LocalId>,
    pending: Vec<constraints::Constraint>,
    /// The regions of the current bindings that name `try`.
    try_regions: Vec<Region>,
    /// The current binding has an error.
    failed: bool,
    /// The current binding has a syntax error, which may be the cause of any other.
    muted: bool,
}

pub fn check(
    program: &Resolved,
    sources: &Sources,
    options: &Options,
    notes: Option<Notes>,
    reports: &mut Reports,
) -> Typed {
    // The prelude is the first module, and this is its first declaration.
    let bool_data = DataId::from_u32(0);
    let mut types = Types::default();
    let bool_ty = types.applied(crate::types::Head::Data(bool_data), &[], &[]);
    let mut checker = Checker {
        program,
        sources,
        options,
        reports,
        types,
        datas: PrimaryMap::new(),
        aliases: SecondaryMap::new(),
        labels: FxHashMap::default(),
        global_types: SecondaryMap::new(),
        bodies: FxHashMap::default(),
        locals: program
            .locals
            .values()
            .map(|local| TypedLocal { ty: Ty::ERROR, span: local.name.span })
            .collect(),
        bool_ty,
        default_ints: FxHashMap::default(),
        default_strings: FxHashMap::default(),
        notes,
        module: ModuleId::from_u32(0),
        item: None,
        unknown_locations: FxHashSet::default(),
        region: Region::top_level(Tier::Client),
        level: 0,
        scope: annotations::Scope::default(),
        inferring: Vec::new(),
        pending: Vec::new(),
        try_regions: Vec::new(),
        failed: false,
        muted: false,
    };
    checker.declarations();
    checker.globals();
    let Checker { types, datas, global_types, bodies, locals, notes, .. } = checker;
    Typed { types, datas, global_types, bodies, locals, bool_data, notes }
}

impl Checker<'_> {
    fn report(&mut self, error: TypeError, span: Span) {
        self.push(error.at(span));
    }

    fn push(&mut self, report: Report) {
        self.failed |= report.is_error();
        if !self.muted && !self.types.overflowed {
            self.reports.push(report);
        }
    }

    /// Reports the error, and gives what stands in for the expression.
    fn fail(&mut self, error: TypeError, span: Span) -> Term {
        self.report(error, span);
        Term::error(span)
    }

    /// Whether a type has grown too large, which is reported at `name` and ends all checking.
    fn gave_up(&mut self, name: Span) -> bool {
        if self.types.overflowed {
            self.reports.push(TypeError::TooLarge.at(name));
        }
        self.types.overflowed
    }

    fn show(&self, ty: Ty) -> String {
        crate::types::Printer::new(&self.types, self.program, &[ty]).ty(ty)
    }

    fn text(&self, symbol: Symbol) -> String {
        self.program.symbols[symbol].to_owned()
    }

    fn unknown(&mut self) -> Ty {
        self.types.add(Node::Unknown { level: self.level, numeric: false })
    }

    fn occurrence(&self, span: Span) -> Occurrence {
        // Offset 0 is kept for locations whose default must not move.
        Occurrence { offset: span.start + 1, region: self.region }
    }

    fn unknown_location(&mut self, span: Span) -> Location {
        self.types.unknown_location(self.level, self.occurrence(span))
    }

    fn note_name(&mut self, span: Span, ty: Ty) {
        if let Some(notes) = &mut self.notes {
            notes.names.push((span, ty, self.region));
        }
    }

    fn note_variable(&mut self, span: Span, binder: Span) {
        if let Some(notes) = &mut self.notes {
            notes.variables.push((span, binder));
        }
    }

    /// A new local, and a term that mentions it.
    fn temporary(&mut self, ty: Ty, span: Span) -> (LocalId, Term) {
        let local = self.locals.push(TypedLocal { ty, span });
        (local, Term::new(TermKind::Local(local), ty, span))
    }

    /// Adds a statement that evaluates the term, and gives a term that mentions its value.
    fn evaluate_now(&mut self, term: Term, statements: &mut Vec<Statement>) -> Term {
        let (local, mention) = self.temporary(term.ty, term.span);
        statements.push(Statement::Let(Pattern { kind: PatternKind::Bind(local), span: term.span }, term));
        mention
    }

    /// `\location: param. body`
    fn lambda_term(&mut self, location: Location, param: LocalId, body: Term) -> Term {
        let (span, ty) = (body.span, self.types.function(self.locals[param].ty, location, body.ty));
        Term::new(
            TermKind::Lambda(location, Pattern { kind: PatternKind::Bind(param), span }, Box::new(body)),
            ty,
            span,
        )
    }
}
