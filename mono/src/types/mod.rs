//! Ground types, interned. Their only variables are those that are passed as values.

mod classes;
mod shapes;
mod show;
mod substitute;

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rpcc_frontend::core::{Builtin, DataId, DataRole, Tier};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use self::classes::{Class, Component, Selector};
pub use self::shapes::{Holes, Shape};

rpcc_frontend::ids! {
    pub Ty "ty",
    /// A location that is passed as a value, or a type whose description is.
    pub LocVar "l",
    /// Quantifiers between which values can flow. All their values have one layout.
    pub ClassId "class",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Loc {
    Tier(Tier),
    Var(LocVar),
    /// The de Bruijn index of a variable that an enclosing [`Head::Forall`] binds.
    Bound(u32),
    /// A numbered hole.
    Param(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Builtin(Builtin),
    Data(DataId),
    Tuple,
    /// One location, then the parameter and the result.
    Fun,
    /// A polymorphic value, which is a tuple of its class's components.
    Forall(ClassId),
    /// A boxed type of which the code knows nothing. In place of a location it may have the variable that holds
    /// its description, or the hole for one. With an argument, it is what a factory of that type takes.
    Opaque,
    /// The type of a dynamic location, once slicing has made it a value.
    Location,
    /// As [`Loc::Bound`].
    Bound(u32),
    /// A parameter of a data type.
    Param(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    pub locs: SmallVec<[Loc; 1]>,
    pub args: SmallVec<[Ty; 2]>,
}

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Location,
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Loc(Loc),
    Type(Ty),
}

impl Arg {
    pub fn sort(self) -> Sort {
        match self {
            Arg::Loc(_) => Sort::Location,
            Arg::Type(_) => Sort::Type,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: String,
    pub module: String,
    pub role: DataRole,
    /// It is an opaque type of the program's, whose module alone is meant to make its values.
    pub has_invariant: bool,
    pub boxed: bool,
    /// Whether its fields lead to itself at ever larger arguments.
    pub nested: bool,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub labels: Vec<String>,
    pub json_name: String,
    pub json_labels: Vec<String>,
    /// With holes for the data type's arguments.
    pub fields: Vec<Ty>,
}

/// What a type mentions, so that a rewrite can pass over the rest.
#[derive(Clone, Copy, Default)]
struct Mentions {
    variables: bool,
    placeholders: bool,
    opaque: bool,
    /// How many variables of enclosing quantifiers the type can see.
    depth: u32,
    /// How many parameters the type's descriptor can have.
    places: u32,
}

#[derive(Clone)]
pub struct Types {
    nodes: PrimaryMap<Ty, (Node, Mentions)>,
    ids: FxHashMap<Node, Ty>,
    fields: FxHashMap<(Ty, u32), Arc<[Ty]>>,
    pub datas: PrimaryMap<DataId, Data>,
    pub classes: PrimaryMap<ClassId, Class>,
    pub loc_names: PrimaryMap<LocVar, String>,
    type_variables: FxHashSet<LocVar>,
    /// The head and the number of arguments of each type that polymorphic recursion wraps around a variable.
    /// Every described type has one of these.
    pub(crate) growing: FxHashSet<(Head, usize)>,
    /// The data types that share their name with another.
    pub(crate) namesakes: FxHashSet<DataId>,
    /// The data type of optional components, once there are any.
    pub optional: Option<DataId>,
    pub bool: Ty,
}

impl Types {
    pub const UNIT: Ty = Ty(0);
    pub const INT: Ty = Ty(1);
    pub const FLOAT: Ty = Ty(2);
    pub const STRING: Ty = Ty(3);
    pub const OPAQUE: Ty = Ty(4);
    pub const LOCATION: Ty = Ty(5);

    pub fn new(bool_data: DataId) -> Types {
        let mut types = Types {
            nodes: PrimaryMap::new(),
            ids: FxHashMap::default(),
            fields: FxHashMap::default(),
            datas: PrimaryMap::new(),
            classes: PrimaryMap::new(),
            loc_names: PrimaryMap::new(),
            type_variables: FxHashSet::default(),
            growing: FxHashSet::default(),
            namesakes: FxHashSet::default(),
            optional: None,
            bool: Self::UNIT,
        };
        for builtin in [Builtin::Unit, Builtin::Int, Builtin::Float, Builtin::String] {
            types.make(Head::Builtin(builtin), [], []);
        }
        types.make(Head::Opaque, [], []);
        types.make(Head::Location, [], []);
        types.bool = types.make(Head::Data(bool_data), [], []);
        types
    }

    pub fn make(
        &mut self,
        head: Head,
        locs: impl IntoIterator<Item = Loc>,
        args: impl IntoIterator<Item = Ty>,
    ) -> Ty {
        let node = Node { head, locs: locs.into_iter().collect(), args: args.into_iter().collect() };
        if let Some(&ty) = self.ids.get(&node) {
            return ty;
        }
        let grows = !self.growing.is_empty() && self.growing.contains(&(head, node.args.len()));
        let bound = node.locs.iter().map(|loc| if let Loc::Bound(index) = loc { index + 1 } else { 0 });
        let mut mentions = Mentions {
            variables: node.locs.iter().any(|loc| matches!(loc, Loc::Var(_))),
            placeholders: matches!(head, Head::Bound(_) | Head::Param(_))
                || node.locs.iter().any(|loc| matches!(loc, Loc::Bound(_) | Loc::Param(_))),
            opaque: head == Head::Opaque,
            depth: bound.max().unwrap_or(if let Head::Bound(index) = head { index + 1 } else { 0 }),
            places: node.locs.len() as u32 + u32::from(grows),
        };
        for inner in node.args.iter().map(|&arg| self.nodes[arg].1) {
            mentions.variables |= inner.variables;
            mentions.placeholders |= inner.placeholders;
            mentions.opaque |= inner.opaque;
            mentions.depth = mentions.depth.max(inner.depth.saturating_sub(self.binders(head)));
            mentions.places = mentions.places.saturating_add(inner.places);
        }
        let ty = self.nodes.push((node.clone(), mentions));
        self.ids.insert(node, ty);
        ty
    }

    pub fn new_variable(&mut self, name: String, sort: Sort) -> LocVar {
        let var = self.loc_names.push(name);
        self.type_variables.extend((sort == Sort::Type).then_some(var));
        var
    }

    pub fn sort(&self, var: LocVar) -> Sort {
        if self.type_variables.contains(&var) { Sort::Type } else { Sort::Location }
    }

    /// The variable itself, as an argument.
    pub fn mention(&mut self, var: LocVar) -> Arg {
        self.stand_in(Loc::Var(var), self.sort(var))
    }

    /// A variable or a hole as an argument of this sort.
    pub fn stand_in(&mut self, name: Loc, sort: Sort) -> Arg {
        match sort {
            Sort::Location => Arg::Loc(name),
            Sort::Type => Arg::Type(self.make(Head::Opaque, [name], [])),
        }
    }

    /// The variable or hole that an opaque type stands for.
    pub fn as_variable(&self, ty: Ty) -> Option<Loc> {
        let node = self.node(ty);
        node.locs.first().copied().filter(|_| node.head == Head::Opaque)
    }

    pub fn fun(&mut self, param: Ty, loc: Loc, result: Ty) -> Ty {
        self.make(Head::Fun, [loc], [param, result])
    }

    pub fn node(&self, ty: Ty) -> &Node {
        &self.nodes[ty].0
    }

    pub fn head(&self, ty: Ty) -> Head {
        self.node(ty).head
    }

    pub fn as_fun(&self, ty: Ty) -> Option<(Ty, Loc, Ty)> {
        let node = self.node(ty);
        (node.head == Head::Fun).then(|| (node.args[0], node.locs[0], node.args[1]))
    }

    /// What [`Types::as_fun`] gives for a curried function, then for its result, and so on.
    pub fn arrows(&self, ty: Ty) -> impl Iterator<Item = (Ty, Loc, Ty)> {
        std::iter::successors(self.as_fun(ty), |&(_, _, result)| self.as_fun(result))
    }

    /// `Bytes` is declared with one constructor, but most of its values come from primitives and have no fields to read.
    pub fn is_bytes(&self, ty: Ty) -> bool {
        matches!(self.head(ty), Head::Data(data) if self.datas[data].role == DataRole::Bytes)
    }

    pub fn is_boxed(&self, ty: Ty) -> bool {
        match self.head(ty) {
            Head::Builtin(Builtin::Unit | Builtin::Int | Builtin::Float) | Head::Location => false,
            Head::Data(data) => self.datas[data].boxed,
            _ => true,
        }
    }

    /// Whether `Opaque` is written in the type. The fields of a data type do not count.
    pub fn mentions_opaque(&self, ty: Ty) -> bool {
        self.nodes[ty].1.opaque
    }

    pub fn has_placeholders(&self, ty: Ty) -> bool {
        self.nodes[ty].1.placeholders
    }

    pub fn places(&self, ty: Ty) -> u32 {
        self.nodes[ty].1.places
    }

    /// Visits the type's variables from left to right, with repeats.
    pub fn for_each_variable(&self, ty: Ty, visit: &mut impl FnMut(LocVar)) {
        let (node, mentions) = &self.nodes[ty];
        if mentions.variables {
            for loc in &node.locs {
                if let Loc::Var(var) = loc {
                    visit(*var);
                }
            }
            node.args.iter().for_each(|&arg| self.for_each_variable(arg, visit));
        }
    }

    pub fn for_each_variable_of(&self, arg: Arg, visit: &mut impl FnMut(LocVar)) {
        match arg {
            Arg::Loc(Loc::Var(var)) => visit(var),
            Arg::Loc(_) => {}
            Arg::Type(ty) => self.for_each_variable(ty, visit),
        }
    }

    /// The types of the parts of a tuple, a polymorphic value, or a data type's constructor `tag`.
    pub fn fields(&mut self, ty: Ty, tag: u32) -> Arc<[Ty]> {
        if let Some(fields) = self.fields.get(&(ty, tag)) {
            return fields.clone();
        }
        let node = self.node(ty).clone();
        let fields: Arc<[Ty]> = match node.head {
            Head::Tuple => node.args.iter().copied().collect(),
            Head::Data(data) => {
                let declared = self.datas[data].constructors[tag as usize].fields.clone();
                declared.into_iter().map(|field| self.fill(field, &node.locs, &node.args)).collect()
            }
            // A class changes until the flow analysis is done, so its fields are not cached.
            Head::Forall(class) => {
                return (0..self.classes[class].components.len())
                    .map(|index| self.field(ty, class, index))
                    .collect();
            }
            _ => Arc::new([]),
        };
        self.fields.insert((ty, tag), fields.clone());
        fields
    }

    /// A nested data type with opaque types for its boxed arguments, or else the type itself. A walk over the
    /// fields of these comes to an end.
    pub fn representative(&mut self, ty: Ty) -> Ty {
        let Node { head, locs, args } = self.node(ty).clone();
        if !matches!(head, Head::Data(data) if self.datas[data].nested) {
            return ty;
        }
        let erased: Vec<Ty> =
            args.iter().map(|&arg| if self.is_boxed(arg) { Self::OPAQUE } else { arg }).collect();
        self.make(head, locs, erased)
    }

    /// The fields of all constructors of a data type's representative, and the arguments that this lacks.
    pub fn all_fields(&mut self, ty: Ty) -> Vec<Ty> {
        let Head::Data(data) = self.head(ty) else { return Vec::new() };
        let representative = self.representative(ty);
        let mut fields = if representative == ty { Vec::new() } else { self.node(ty).args.to_vec() };
        for tag in 0..self.datas[data].constructors.len() as u32 {
            fields.extend(self.fields(representative, tag).iter());
        }
        fields
    }

    /// Whether a value of one type may stand for the other: they are equal up to `same_loc`, and up to
    /// `Opaque` in place of boxed types.
    pub fn agree(&self, a: Ty, b: Ty, same_loc: &impl Fn(Loc, Loc) -> bool) -> bool {
        let (x, y) = (self.node(a), self.node(b));
        if a == b || x.head == Head::Opaque || y.head == Head::Opaque {
            return self.is_boxed(a) == self.is_boxed(b);
        }
        x.head == y.head
            && x.args.len() == y.args.len()
            && x.locs.iter().zip(&y.locs).all(|(&l, &m)| same_loc(l, m))
            && x.args.iter().zip(&y.args).all(|(&s, &t)| self.agree(s, t, same_loc))
    }
}
