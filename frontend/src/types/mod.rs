//! Types while they are being inferred: an arena of nodes, some of which are unknowns to be solved.
//!
//! Unknowns and rigid variables carry levels (Rémy's scheme), which both finds what to generalise and keeps
//! a variable inside its quantifier. A quantifier is always opened with a fresh variable, so substitution
//! cannot capture.

mod defaults;
mod display;
mod traverse;
mod unify;

use cranelift_entity::{EntityList, ListPool, PrimaryMap, SecondaryMap};
pub use display::Printer;
pub use traverse::Unknowns;
pub use unify::Conflict;

use crate::Span;
use crate::core::{Binder, Builtin, DataId, Loc, LocKind, LocVar, LocVarInfo, Tier, TyVar, TyVarInfo};
use crate::syntax::ast::Name;

crate::ids! {
    pub Ty "ty",
    /// A location, which may be unknown.
    pub Location "place",
    /// The body of a lambda, or the top level.
    pub Region "region",
}

pub type Level = u32;

#[derive(Clone, Copy)]
pub enum Node {
    /// The type of whatever has been reported. It agrees with everything.
    Error,
    /// A numeric unknown can only become `Int` or `Float`.
    Unknown {
        level: Level,
        numeric: bool,
    },
    Link(Ty),
    Var(TyVar),
    Applied(Head, EntityList<Location>, EntityList<Ty>),
    Forall(Binder, Ty),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Builtin(Builtin),
    Data(DataId),
    Tuple,
    /// One location, then the parameter and the result.
    Function,
}

#[derive(Clone, Copy)]
pub enum LocationNode {
    Unknown {
        level: Level,
        first: Occurrence,
    },
    Link(Location),
    /// With the place in the source that says so.
    Known(Loc, Option<Span>),
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub offset: u32,
    pub region: Region,
}

/// What a quantifier is instantiated with.
#[derive(Clone, Copy)]
pub enum Instance {
    Location(Location),
    Ty(Ty),
}

#[derive(Clone, Copy)]
pub struct Function {
    pub param: Ty,
    pub location: Location,
    pub result: Ty,
}

/// What inference needs to know about a type or location variable.
#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub level: Level,
    /// The name that binds it, if the source has one.
    pub written: Option<Name>,
    /// The first of a signature's plain arrows, if it stands for those.
    pub plain: Option<Span>,
}

pub struct Types {
    nodes: PrimaryMap<Ty, Node>,
    locations: PrimaryMap<Location, LocationNode>,
    /// Each region's location, and the region around it.
    regions: PrimaryMap<Region, (Location, Option<Region>)>,
    ty_pool: ListPool<Ty>,
    location_pool: ListPool<Location>,
    pub loc_vars: PrimaryMap<LocVar, LocVarInfo>,
    pub ty_vars: PrimaryMap<TyVar, TyVarInfo>,
    loc_variables: SecondaryMap<LocVar, Variable>,
    ty_variables: SecondaryMap<TyVar, Variable>,
    /// Where a type is written, if it is.
    pub origins: SecondaryMap<Ty, Option<Span>>,
    /// Bounds on the lengths of the chains of links that end at each unknown.
    ranks: SecondaryMap<Ty, u8>,
    location_ranks: SecondaryMap<Location, u8>,
    trail: Vec<unify::Undo>,
    steps: usize,
    /// A type has grown past all reason. From then on every operation does nothing.
    pub overflowed: bool,
}

impl Ty {
    pub const ERROR: Ty = Ty(0);
    pub const UNIT: Ty = Ty(1);
    pub const INT: Ty = Ty(2);
    pub const FLOAT: Ty = Ty(3);
    pub const STRING: Ty = Ty(4);
}

impl Default for Ty {
    fn default() -> Ty {
        Ty::ERROR
    }
}

impl Variable {
    pub fn origin(self) -> Option<Span> {
        self.written.map(|name| name.span).or(self.plain)
    }
}

impl Region {
    pub fn top_level(tier: Tier) -> Region {
        Region(tier as u32)
    }
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            nodes: PrimaryMap::from_iter([Node::Error]),
            locations: PrimaryMap::new(),
            regions: PrimaryMap::new(),
            ty_pool: ListPool::new(),
            location_pool: ListPool::new(),
            loc_vars: PrimaryMap::new(),
            ty_vars: PrimaryMap::new(),
            loc_variables: SecondaryMap::new(),
            ty_variables: SecondaryMap::new(),
            origins: SecondaryMap::new(),
            ranks: SecondaryMap::new(),
            location_ranks: SecondaryMap::new(),
            trail: Vec::new(),
            steps: 0,
            overflowed: false,
        };
        for builtin in [Builtin::Unit, Builtin::Int, Builtin::Float, Builtin::String] {
            types.applied(Head::Builtin(builtin), &[], &[]);
        }
        for tier in Tier::BOTH {
            let location = types.known(Loc::Tier(tier), None);
            types.regions.push((location, None));
        }
        types
    }
}

impl Types {
    pub fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node)
    }

    pub fn applied(&mut self, head: Head, locations: &[Location], arguments: &[Ty]) -> Ty {
        let locations = EntityList::from_slice(locations, &mut self.location_pool);
        let arguments = EntityList::from_slice(arguments, &mut self.ty_pool);
        self.add(Node::Applied(head, locations, arguments))
    }

    pub fn function(&mut self, param: Ty, location: Location, result: Ty) -> Ty {
        self.applied(Head::Function, &[location], &[param, result])
    }

    /// The first binder is the outermost.
    pub fn quantified(&mut self, binders: &[Binder], body: Ty) -> Ty {
        binders.iter().rfold(body, |body, &binder| self.add(Node::Forall(binder, body)))
    }

    pub fn known(&mut self, loc: Loc, origin: Option<Span>) -> Location {
        self.locations.push(LocationNode::Known(loc, origin))
    }

    pub fn unknown_location(&mut self, level: Level, first: Occurrence) -> Location {
        self.locations.push(LocationNode::Unknown { level, first })
    }

    pub fn add_region(&mut self, location: Location, around: Region) -> Region {
        self.regions.push((location, Some(around)))
    }

    pub fn location_of(&self, region: Region) -> Location {
        self.regions[region].0
    }

    pub fn add_loc_var(&mut self, name: String, kind: Option<LocKind>, variable: Variable) -> LocVar {
        let var = self.loc_vars.push(LocVarInfo { name, kind });
        self.loc_variables[var] = variable;
        var
    }

    pub fn add_ty_var(&mut self, name: String, variable: Variable) -> TyVar {
        let var = self.ty_vars.push(TyVarInfo { name });
        self.ty_variables[var] = variable;
        var
    }

    pub fn variable(&self, binder: Binder) -> Variable {
        match binder {
            Binder::Loc(var) => self.loc_variables[var],
            Binder::Type(var) => self.ty_variables[var],
        }
    }

    pub fn name(&self, binder: Binder) -> &str {
        match binder {
            Binder::Loc(var) => &self.loc_vars[var].name,
            Binder::Type(var) => &self.ty_vars[var].name,
        }
    }

    /// Gives a variable the name, and the kind if any, that an abstraction writes for it.
    pub fn rename(&mut self, binder: Binder, name: String, kind: Option<LocKind>) {
        match binder {
            Binder::Loc(var) => {
                self.loc_vars[var] = LocVarInfo { name, kind: kind.or(self.loc_vars[var].kind) }
            }
            Binder::Type(var) => self.ty_vars[var].name = name,
        }
    }

    /// A new rigid variable with the same name and kind.
    pub fn copy_binder(&mut self, binder: Binder, level: Level) -> Binder {
        let (name, variable) = (self.name(binder).to_owned(), Variable { level, ..self.variable(binder) });
        match binder {
            Binder::Loc(var) => Binder::Loc(self.add_loc_var(name, self.loc_vars[var].kind, variable)),
            Binder::Type(_) => Binder::Type(self.add_ty_var(name, variable)),
        }
    }

    /// The variable itself, as something to substitute.
    pub fn mention(&mut self, binder: Binder) -> Instance {
        let origin = self.variable(binder).origin();
        match binder {
            Binder::Loc(var) => Instance::Location(self.known(Loc::Var(var), origin)),
            Binder::Type(var) => Instance::Ty(self.add(Node::Var(var))),
        }
    }

    /// The end of its chain of links.
    pub fn root(&self, mut ty: Ty) -> Ty {
        while let Node::Link(next) = self.nodes[ty] {
            ty = next;
        }
        ty
    }

    /// Never a link.
    pub fn node(&self, ty: Ty) -> Node {
        self.nodes[self.root(ty)]
    }

    fn location_root(&self, mut location: Location) -> Location {
        while let LocationNode::Link(next) = self.locations[location] {
            location = next;
        }
        location
    }

    /// The location and where it is written, unless it is still unknown.
    pub fn known_loc(&self, location: Location) -> Option<(Loc, Option<Span>)> {
        match self.locations[self.location_root(location)] {
            LocationNode::Known(loc, origin) => Some((loc, origin)),
            LocationNode::Unknown { .. } | LocationNode::Link(_) => None,
        }
    }

    pub fn as_applied(&self, ty: Ty) -> Option<(Head, &[Location], &[Ty])> {
        let Node::Applied(head, locations, arguments) = &self.nodes[self.root(ty)] else { return None };
        Some((*head, locations.as_slice(&self.location_pool), arguments.as_slice(&self.ty_pool)))
    }

    pub fn head(&self, ty: Ty) -> Option<Head> {
        self.as_applied(ty).map(|(head, ..)| head)
    }

    pub fn as_function(&self, ty: Ty) -> Option<Function> {
        match self.as_applied(ty)? {
            (Head::Function, &[location], &[param, result]) => Some(Function { param, location, result }),
            _ => None,
        }
    }

    /// Its leading quantifiers, each with what is under it.
    pub fn quantifiers(&self, ty: Ty) -> impl Iterator<Item = (Binder, Ty)> {
        let peel =
            |ty: Ty| if let Node::Forall(binder, body) = self.node(ty) { Some((binder, body)) } else { None };
        std::iter::successors(peel(ty), move |&(_, body)| peel(body))
    }

    pub fn is_quantified(&self, ty: Ty) -> bool {
        matches!(self.node(ty), Node::Forall(..))
    }

    pub fn is_error(&self, ty: Ty) -> bool {
        matches!(self.node(ty), Node::Error)
    }
}
