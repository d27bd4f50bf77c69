//! Explains why two types differ.

use super::Checker;
use super::term::Term;
use crate::Span;
use crate::core::{Binder, Builtin, Loc, Tier};
use crate::report::Report;
use crate::syntax::ast::Name;
use crate::types::{Conflict, Head, Location, Node, Printer, Ty};

impl Checker<'_> {
    pub(super) fn require(&mut self, found: Ty, expected: Ty, span: Span) {
        if let Err(conflict) = self.types.unify(found, expected) {
            self.mismatch(found, expected, conflict, span);
        }
    }

    /// Whether a pattern of one type can meet a value of the other.
    pub(super) fn require_pattern(&mut self, pattern: Ty, value: Ty, span: Span) -> bool {
        let fits = self.types.unify(pattern, value).is_ok();
        if !fits {
            let mut printer = Printer::new(&self.types, self.program, &[pattern, value]);
            let label = format!(
                "it matches `{}`, but the value has type `{}`",
                printer.ty(pattern),
                printer.ty(value)
            );
            let report = Report::error("type mismatch in a pattern", span, label);
            let is_string = self.types.head(value) == Some(Head::Builtin(Builtin::String));
            let report = report.maybe_help(self.character_advice(pattern, span).filter(|_| is_string));
            self.push(report.maybe_label(self.origin(value), "the value's type comes from here"));
        }
        self.failed |= self.types.is_error(value);
        fits && !self.types.is_error(value)
    }

    /// The type of a term, marked so that a mismatch with it points at the term.
    pub(super) fn set_by(&mut self, term: &Term) -> Ty {
        let ty = self.types.add(Node::Link(self.types.root(term.ty)));
        self.types.origins[ty] = Some(term.span);
        ty
    }

    /// What in the user's code gives this type, if anything does.
    pub(super) fn origin(&self, ty: Ty) -> Option<Span> {
        self.types.origins[ty]
            .or(self.types.origins[self.types.root(ty)])
            .filter(|origin| !self.sources.is_library(origin.file))
    }

    pub(super) fn mismatch(&mut self, found: Ty, expected: Ty, conflict: Conflict, span: Span) {
        let needs_signature =
            if let Conflict::Shapes(one, other) = conflict { self.int_by_default(one, other) } else { None };
        let mut printer = Printer::new(&self.types, self.program, &[expected, found]);
        let (expected_text, found_text) = (printer.ty(expected), printer.ty(found));
        let both = format!("expected `{expected_text}`, found `{found_text}`");
        let error = |message: &str| Report::error(message, span, &both);
        let report = match conflict {
            Conflict::Locations(one, other) => {
                let report = self.explain_locations(error("location mismatch"), &mut printer, one, other);
                self.offer_wrapper(report, &mut printer, found, expected)
            }
            Conflict::Shapes(..) if let Some((name, signature)) = needs_signature => {
                let text = self.program.text(name);
                error("type mismatch")
                    .label(
                        name.span,
                        format!("nothing in `{text}` says `Float`, so its arithmetic is on `Int`"),
                    )
                    .fix(
                        format!("give it a signature: `{text} : {signature}`"),
                        name.span.after(),
                        format!(" : {signature}"),
                    )
            }
            Conflict::Shapes(one, other) if let Some(operand) = self.string_by_default(one, other) => {
                error("type mismatch")
                    .label(operand, "nothing says that this is a list, so `++` takes it as a `String`")
                    .help("give the function that uses `++` a signature")
            }
            Conflict::Shapes(one, other) => {
                let origin =
                    self.origin(other).or(self.origin(expected)).filter(|origin| !span.contains(*origin));
                self.explain_shapes(error("type mismatch"), &mut printer, one, other)
                    .maybe_label(origin, "expected because of this")
            }
            Conflict::NotNumber => error("type mismatch").note("arithmetic works on `Int` and `Float` only"),
            Conflict::Infinite => error("this would need an infinite type").note(
                "one of the two types occurs inside the other; an argument may be missing or out of order",
            ),
            Conflict::Polymorphic => error("a polymorphic type is never inferred").help(
                "give the parameter a type, or pass the type argument outright, as in `f @(forall a. ...)`",
            ),
            Conflict::Escapes(binder) => {
                let name = printer.variable(binder);
                let sort = if binder.is_loc() { "location" } else { "type" };
                error(&format!("the {sort} variable `{name}` would escape its scope"))
                    .maybe_label(self.variable_origin(binder), format!("`{name}` is bound here"))
                    .note(format!(
                        "something from outside the polymorphic value would have to mention `{name}`"
                    ))
                    .help(
                        "a parameter used at several types or locations, \
                         or a recursive abstraction, needs a signature",
                    )
            }
        };
        self.push(report);
    }

    /// If a `Float` meets an `Int` that is one only by default: the binding at fault, and its type with `Float`.
    fn int_by_default(&mut self, one: Ty, other: Ty) -> Option<(Name, String)> {
        let is_float = |ty| self.types.head(ty) == Some(Head::Builtin(Builtin::Float));
        let int = if is_float(one) { other } else { is_float(other).then_some(one)? };
        let (global, node) = (*self.default_ints.get(&int)?, self.types.node(int));
        self.types.set(int, Node::Link(Ty::FLOAT));
        // With unknowns for its quantifiers, the type is written with plain arrows.
        let name = self.program.globals[global].binding.name;
        let ty = self.instantiate_some(self.global_types[global], usize::MAX, name.span, &mut Vec::new());
        let signature = self.show(ty);
        self.types.set(int, node);
        Some((name, signature))
    }

    /// If a list meets a `String` that is one only by default: the operand of the `++` at fault.
    fn string_by_default(&self, one: Ty, other: Ty) -> Option<Span> {
        let mut orders = [(one, other), (other, one)].into_iter();
        orders.find_map(|(string, list)| {
            self.default_strings.get(&string).copied().filter(|_| self.is_appendable(list))
        })
    }

    fn variable_origin(&self, binder: Binder) -> Option<Span> {
        self.types.variable(binder).origin().filter(|origin| !self.sources.is_library(origin.file))
    }

    fn explain_locations(
        &self,
        mut report: Report,
        printer: &mut Printer,
        found: Location,
        expected: Location,
    ) -> Report {
        let [found_name, expected_name] =
            [found, expected].map(|location| printer.location(location).unwrap_or_default());
        report.diagnostic.message += &format!(": expected `{expected_name}`, found `{found_name}`");
        for (location, name) in [(expected, expected_name), (found, found_name)] {
            let Some((loc, origin)) = self.types.known_loc(location) else { continue };
            report = report.maybe_label(origin, format!("`{name}` comes from here"));
            if let Loc::Var(var) = loc {
                report = report.note(match self.types.variable(Binder::Loc(var)).plain {
                    Some(_) => format!(
                        "the plain arrows of a signature all stand for one location, \
                         `{name}`, which each user chooses"
                    ),
                    None => format!("`{name}` stands for any location, so no particular one will do"),
                });
            }
        }
        report
    }

    /// Offers `\server: y. f y`, if the two are functions that differ in where they run.
    fn offer_wrapper(
        &self,
        report: Report,
        printer: &mut Printer,
        mut found: Ty,
        mut expected: Ty,
    ) -> Report {
        let (mut lambdas, mut arguments, mut wrapper) = (String::new(), String::new(), None);
        let runs = self.types.as_function(found).and_then(|function| self.types.known_loc(function.location));
        let is_on_client = matches!(runs, Some((Loc::Tier(Tier::Client), _)));
        let source = self.sources.snippet(report.span);
        let is_name = source.chars().all(|next| next.is_alphanumeric() || "_.'".contains(next));
        let function = if is_name { source } else { "f" };
        for param in ["y", "z", "w", "v"].into_iter().filter(|&param| param != function) {
            let (Some(one), Some(other)) = (self.types.as_function(found), self.types.as_function(expected))
            else {
                break;
            };
            let wanted = printer.location(other.location);
            lambdas += &wanted.as_ref().map_or(format!("\\{param}. "), |loc| format!("\\{loc}: {param}. "));
            arguments += &format!(" {param}");
            if wanted.is_some() && printer.location(one.location).is_some_and(|loc| Some(loc) != wanted) {
                wrapper = Some(format!("{lambdas}{function}{arguments}"));
            }
            (found, expected) = (one.result, other.result);
        }
        let Some(wrapper) = wrapper else { return report };
        let (help, span) =
            (format!("wrap it in a function that runs there and calls it: `{wrapper}`"), report.span);
        let report = if is_name { report.fix(help, span, format!("({wrapper})")) } else { report.help(help) };
        let report = match is_on_client {
            true => report.note(
                "the wrapped function still runs on the client, so the server cannot trust a check in it",
            ),
            false => report,
        };
        report.note("with `--coerce`, the checker inserts such wrappers itself")
    }

    fn explain_shapes(&self, report: Report, printer: &mut Printer, found: Ty, expected: Ty) -> Report {
        for ty in [expected, found] {
            if let Node::Var(var) = self.types.node(ty) {
                let name = printer.variable(Binder::Type(var));
                return report
                    .maybe_label(self.variable_origin(Binder::Type(var)), format!("`{name}` is bound here"))
                    .note(format!("`{name}` stands for any type, so no particular one will do"));
            }
        }
        if let Node::Forall(..) = self.types.node(expected) {
            return report.help(
                "a polymorphic type argument is never inferred: pass it outright, as in `Some @(forall a. ...)`",
            );
        }
        let advice = self.conversion_advice(found, expected, report.span);
        report.maybe_help(advice)
    }
}
