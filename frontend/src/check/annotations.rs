//! Turns written types into inferred ones: fills their plain arrows and binds their variables.

use super::Checker;
use super::error::TypeError;
use crate::Span;
use crate::core::{Binder, Loc, LocVar, Tier, Type};
use crate::report::suggest::closest;
use crate::resolve::Resolution;
use crate::syntax::ast::{self, Argument, Binding, ExprKind, LocBinder, Name, Path, TypeKind};
use crate::types::{Head, Instance, Location, LocationNode, Node, Ty, Variable};

/// The type and location variables that can be named.
#[derive(Default)]
pub struct Scope {
    locs: Vec<(Name, LocVar)>,
    types: Vec<(Name, Ty)>,
    /// The signatures whose right sides are being checked.
    pub signatures: Vec<Span>,
    /// How deep the current conversion is, through aliases too.
    pub depth: usize,
}

impl Scope {
    /// An empty scope, within a conversion that is already this deep.
    pub fn at_depth(depth: usize) -> Scope {
        Scope { depth, ..Scope::default() }
    }
}

/// What to make of a type variable that nothing binds.
#[derive(Clone, Copy, PartialEq)]
pub enum Unbound {
    Quantify,
    Infer,
    Reject,
}

/// The state of the conversion of one written type.
pub struct Conversion {
    unbound: Unbound,
    quantified: Vec<(Name, Binder, Ty)>,
    /// The unknown location of the arrows that no `loc:` covers, and where those are.
    pub plain: Option<(Location, Vec<Span>)>,
}

impl Conversion {
    pub fn new(unbound: Unbound) -> Conversion {
        Conversion { unbound, quantified: Vec::new(), plain: None }
    }
}

impl Checker<'_> {
    /// Forgets afterwards the variables that `inside` brings into scope.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let sizes = (self.scope.locs.len(), self.scope.types.len(), self.scope.signatures.len());
        let result = inside(self);
        self.scope.locs.truncate(sizes.0);
        self.scope.types.truncate(sizes.1);
        self.scope.signatures.truncate(sizes.2);
        result
    }

    pub(super) fn bring_into_scope(&mut self, name: Name, binder: Binder) {
        self.note_variable(name.span, name.span);
        match binder {
            Binder::Loc(var) => self.scope.locs.push((name, var)),
            Binder::Type(var) => self.scope.types.push((name, self.types.add(Node::Var(var)))),
        }
    }

    fn variable(&self, name: Name) -> Variable {
        Variable { level: self.level, written: Some(name), plain: None }
    }

    pub(super) fn bind_loc(&mut self, LocBinder { name, kind }: LocBinder) -> Binder {
        let binder = Binder::Loc(self.types.add_loc_var(self.text(name.symbol), kind, self.variable(name)));
        self.bring_into_scope(name, binder);
        binder
    }

    pub(super) fn bind_type(&mut self, name: Name) -> Binder {
        let binder = Binder::Type(self.types.add_ty_var(self.text(name.symbol), self.variable(name)));
        self.bring_into_scope(name, binder);
        binder
    }

    fn try_location(&mut self, loc: &ast::Loc) -> Option<Location> {
        let known = match loc {
            ast::Loc::Tier(tier, _) => Loc::Tier(*tier),
            ast::Loc::Var(name) => {
                let &(binder, var) = self.scope.locs.iter().rfind(|bound| bound.0.symbol == name.symbol)?;
                self.note_variable(name.span, binder.span);
                Loc::Var(var)
            }
        };
        Some(self.types.known(known, Some(loc.span())))
    }

    pub(super) fn location(&mut self, loc: &ast::Loc) -> Location {
        self.try_location(loc).unwrap_or_else(|| {
            let name = self.sources.snippet(loc.span());
            if !self.unknown_locations.insert((self.item, name)) {
                self.failed = true;
                return self.unknown_location(loc.span());
            }
            let bound = self.scope.locs.iter().map(|bound| self.program.text(bound.0));
            // The paper writes `c` and `s`.
            let abbreviated = Tier::BOTH.map(Tier::name).into_iter().find(|tier| tier[..1] == *name);
            let suggestion =
                abbreviated.map(str::to_owned).or_else(|| closest(name, bound.chain(["client", "server"])));
            self.report(TypeError::UnknownLocation { name: name.to_owned(), suggestion }, loc.span());
            self.unknown_location(loc.span())
        })
    }

    /// The type of a parameter or a type argument. Its plain arrows get one location, which is inferred.
    pub(super) fn written_type(&mut self, ty: &ast::Type, unbound: Unbound) -> Ty {
        self.convert(ty, None, &mut Conversion::new(unbound))
    }

    /// The type of `(e : T)`.
    pub(super) fn annotation(&mut self, ty: &ast::Type) -> Ty {
        self.quantified_type(ty, None, false)
    }

    pub(super) fn signature(&mut self, ty: &ast::Type, binding: &Binding, is_value: bool) -> Ty {
        let written_loc = match &binding.value.without_abstractions().kind {
            ExprKind::Lambda(loc, ..) => loc.as_ref(),
            _ => None,
        };
        // `f {server}` counts as a value elsewhere, but it has plainly chosen its location.
        let chooses_location = matches!(&binding.value.without_parens().kind, ExprKind::Apply(head, arguments)
            if !head.constructs() && arguments.iter().any(|argument| matches!(argument, Argument::Loc(_))));
        self.quantified_type(ty, written_loc, is_value && !chooses_location)
    }

    /// Plain arrows are at `written_loc` if that is in scope, else at a new variable if `generalise` says
    /// so, else inferred.
    fn quantified_type(&mut self, whole: &ast::Type, written_loc: Option<&ast::Loc>, generalise: bool) -> Ty {
        self.scoped(|checker| {
            let (mut ty, mut binders, mut located) = (whole, Vec::new(), None);
            loop {
                match &ty.kind {
                    TypeKind::ForallLocs(written, body) => {
                        binders.extend(written.iter().map(|&binder| checker.bind_loc(binder)));
                        ty = body;
                    }
                    TypeKind::Located(loc, body) => (ty, located) = (body, Some(checker.location(loc))),
                    TypeKind::Tuple(items) if items.len() == 1 => ty = &items[0],
                    _ => break,
                }
            }
            let mut conversion = Conversion::new(Unbound::Quantify);
            let body = checker.convert(ty, located, &mut conversion);
            binders.extend(conversion.quantified.iter().map(|&(_, binder, _)| binder));
            if let Some((plain, arrows)) = conversion.plain {
                if let Some(location) = written_loc.and_then(|loc| checker.try_location(loc)) {
                    checker.types.set_location(plain, LocationNode::Link(location));
                } else if generalise {
                    binders.insert(0, checker.bind_plain_arrows(plain, arrows[0]));
                }
            }
            let ty = checker.types.quantified(&binders, body);
            checker.types.origins[ty].get_or_insert(whole.span);
            ty
        })
    }

    /// Makes the location of a type's plain arrows a new variable.
    pub(super) fn bind_plain_arrows(&mut self, plain: Location, first_arrow: Span) -> Binder {
        let variable = Variable { level: self.level, written: None, plain: Some(first_arrow) };
        let var = self.types.add_loc_var("l".to_owned(), None, variable);
        self.types.set_location(plain, LocationNode::Known(Loc::Var(var), Some(first_arrow)));
        Binder::Loc(var)
    }

    /// `located` is that of the nearest `loc:` around the type.
    pub(super) fn convert(
        &mut self,
        ty: &ast::Type,
        located: Option<Location>,
        conversion: &mut Conversion,
    ) -> Ty {
        self.types.overflowed |= self.scope.depth > Type::MAX_DEPTH;
        if self.types.overflowed {
            return Ty::ERROR;
        }
        self.scope.depth += 1;
        let converted = match &ty.kind {
            TypeKind::Error => Ty::ERROR,
            TypeKind::Var(name) => self.type_variable(*name, conversion),
            TypeKind::Named(path, locs, arguments) => {
                let locations: Vec<Location> = locs.iter().map(|loc| self.location(loc)).collect();
                let arguments = self.convert_all(arguments, located, conversion);
                self.named(path, &locations, &arguments, ty.span, |checker| {
                    checker.plain_arrow(ty.span, located, conversion)
                })
            }
            TypeKind::Tuple(items) => match self.convert_all(items, located, conversion)[..] {
                [] => self.types.applied(Head::Builtin(crate::core::Builtin::Unit), &[], &[]),
                [only] => only,
                ref items => self.types.applied(Head::Tuple, &[], items),
            },
            TypeKind::Function(param, arrow, result) => {
                let param = self.convert(param, located, conversion);
                let location = match &arrow.loc {
                    Some(loc) => self.location(loc),
                    None => self.plain_arrow(arrow.span, located, conversion),
                };
                let result = self.convert(result, located, conversion);
                self.types.function(param, location, result)
            }
            TypeKind::ForallLocs(binders, body) => self.scoped(|checker| {
                let binders: Vec<Binder> = binders.iter().map(|&binder| checker.bind_loc(binder)).collect();
                let body = checker.convert(body, located, conversion);
                checker.types.quantified(&binders, body)
            }),
            TypeKind::ForallTypes(names, body) => self.scoped(|checker| {
                let binders: Vec<Binder> = names.iter().map(|&name| checker.bind_type(name)).collect();
                let body = checker.convert(body, located, conversion);
                checker.types.quantified(&binders, body)
            }),
            TypeKind::Located(loc, body) => {
                let location = self.location(loc);
                self.convert(body, Some(location), conversion)
            }
        };
        self.scope.depth -= 1;
        if matches!(self.types.node(converted), Node::Applied(..)) {
            self.types.origins[converted].get_or_insert(ty.span);
        }
        converted
    }

    fn convert_all(
        &mut self,
        types: &[ast::Type],
        located: Option<Location>,
        conversion: &mut Conversion,
    ) -> Vec<Ty> {
        types.iter().map(|ty| self.convert(ty, located, conversion)).collect()
    }

    fn plain_arrow(
        &mut self,
        span: Span,
        located: Option<Location>,
        conversion: &mut Conversion,
    ) -> Location {
        located.unwrap_or_else(|| {
            let (location, arrows) =
                conversion.plain.get_or_insert_with(|| (self.unknown_location(span), Vec::new()));
            arrows.push(span);
            *location
        })
    }

    fn type_variable(&mut self, name: Name, conversion: &mut Conversion) -> Ty {
        let quantified = conversion.quantified.iter().map(|&(name, _, ty)| (name, ty));
        let bound =
            quantified.chain(self.scope.types.iter().copied()).rfind(|bound| bound.0.symbol == name.symbol);
        self.note_variable(name.span, bound.map_or(name.span, |(binder, _)| binder.span));
        if let Some((_, ty)) = bound {
            return ty;
        }
        self.types.overflowed |= conversion.quantified.len() + self.scope.types.len() > Type::MAX_DEPTH;
        match conversion.unbound {
            Unbound::Quantify => {
                let var = self.types.add_ty_var(self.text(name.symbol), self.variable(name));
                let ty = self.types.add(Node::Var(var));
                conversion.quantified.push((name, Binder::Type(var), ty));
                ty
            }
            Unbound::Infer => {
                let ty = self.unknown();
                self.scope.types.push((name, ty));
                ty
            }
            Unbound::Reject => {
                self.fail(TypeError::UnknownTypeVariable(self.text(name.symbol)), name.span).ty
            }
        }
    }

    /// `plain` gives the location for the plain arrows of an alias, if it has any.
    fn named(
        &mut self,
        path: &Path,
        locations: &[Location],
        arguments: &[Ty],
        span: Span,
        plain: impl FnOnce(&mut Self) -> Location,
    ) -> Ty {
        let resolution = self.program.resolution(path);
        let arity = |header: &ast::TypeHeader| (header.loc_params.len(), header.ty_params.len());
        let wanted = match resolution {
            Resolution::Builtin(builtin) => builtin.arity(),
            Resolution::Data(data) => arity(self.program.datas[data].header),
            Resolution::Alias(alias) => arity(self.program.aliases[alias].header),
            _ => return Ty::ERROR,
        };
        let given = (locations.len(), arguments.len());
        if given != wanted {
            let tier = match self.types.known_loc(self.types.location_of(self.region)) {
                Some((Loc::Tier(tier), _)) => tier,
                _ => Tier::Client,
            };
            return self
                .fail(TypeError::TypeArity { name: self.text(path.name.symbol), wanted, given, tier }, span)
                .ty;
        }
        match resolution {
            Resolution::Builtin(builtin) => self.types.applied(Head::Builtin(builtin), locations, arguments),
            Resolution::Data(data) => self.types.applied(Head::Data(data), locations, arguments),
            Resolution::Alias(alias) if let Some(alias) = self.alias(alias) => {
                let instances = locations.iter().map(|&location| Instance::Location(location));
                let instances = instances.chain(arguments.iter().map(|&argument| Instance::Ty(argument)));
                let mut replacements: Vec<_> = alias.params.iter().copied().zip(instances).collect();
                replacements.extend(alias.plain.map(|binder| (binder, Instance::Location(plain(self)))));
                let expansion = self.types.substitute(alias.body, &replacements);
                self.types.with_fresh_binders(expansion)
            }
            _ => Ty::ERROR,
        }
    }
}
