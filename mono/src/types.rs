//! Ground types, interned. They have no type variables, and only dynamic location variables.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rpcc_frontend::core::{Builtin, DataId, DataRole, Tier};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

rpcc_frontend::ids! {
    pub Ty "ty",
    /// A location that is passed as a value.
    pub LocVar "l",
    /// Quantifiers between which values can flow. All their values are products with the same components.
    pub ClassId "class",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Loc {
    Tier(Tier),
    Var(LocVar),
    /// The de Bruijn index of an enclosing [`Head::Family`].
    Bound(u32),
    /// A hole, filled by [`Types::fill`].
    Param(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Builtin(Builtin),
    Data(DataId),
    Tuple,
    /// One location, then the parameter and the result.
    Fun,
    /// What a quantifier becomes: the product of its body at each of the class's arguments.
    Family(ClassId),
    /// Stands for any boxed type, where exact types would grow without end.
    Opaque,
    /// The type of a dynamic location, once slicing has made it a value.
    Location,
    /// As [`Loc::Bound`].
    Bound(u32),
    /// As [`Loc::Param`].
    Param(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    pub locs: SmallVec<[Loc; 1]>,
    pub args: SmallVec<[Ty; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Loc(Loc),
    Type(Ty),
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: String,
    pub module: String,
    pub role: DataRole,
    pub boxed: bool,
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
    /// How many locations the type has when written out.
    places: u32,
}

#[derive(Clone)]
pub struct Types {
    nodes: PrimaryMap<Ty, (Node, Mentions)>,
    ids: FxHashMap<Node, Ty>,
    fields: FxHashMap<(Ty, u32), Arc<[Ty]>>,
    pub datas: PrimaryMap<DataId, Data>,
    /// The argument behind each component. A class of locations has two, by tier; `None` marks a
    /// component that nothing selects, whose type is `Unit`.
    pub classes: PrimaryMap<ClassId, Vec<Option<Arg>>>,
    pub loc_names: PrimaryMap<LocVar, String>,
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
        let mut mentions = Mentions {
            variables: node.locs.iter().any(|loc| matches!(loc, Loc::Var(_))),
            placeholders: matches!(head, Head::Bound(_) | Head::Param(_))
                || node.locs.iter().any(|loc| matches!(loc, Loc::Bound(_) | Loc::Param(_))),
            opaque: head == Head::Opaque,
            places: node.locs.len() as u32,
        };
        for inner in node.args.iter().map(|&arg| self.nodes[arg].1) {
            mentions.variables |= inner.variables;
            mentions.placeholders |= inner.placeholders;
            mentions.opaque |= inner.opaque;
            mentions.places = mentions.places.saturating_add(inner.places);
        }
        let ty = self.nodes.push((node.clone(), mentions));
        self.ids.insert(node, ty);
        ty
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

    /// One more than the number of the last location hole in the type.
    pub fn loc_holes(&self, ty: Ty) -> usize {
        let (node, mentions) = &self.nodes[ty];
        if !mentions.placeholders {
            return 0;
        }
        let own = node.locs.iter().map(|loc| if let Loc::Param(i) = loc { *i as usize + 1 } else { 0 });
        own.chain(node.args.iter().map(|&arg| self.loc_holes(arg))).max().unwrap_or(0)
    }

    /// The types of the parts of a tuple, a family, or a data type's constructor `tag`.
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
            // A class grows while the translation runs, so its fields are not cached.
            Head::Family(class) => {
                let args = self.classes[class].clone();
                return args
                    .into_iter()
                    .map(|arg| arg.map_or(Self::UNIT, |arg| self.instantiate(ty, arg)))
                    .collect();
            }
            _ => Arc::new([]),
        };
        self.fields.insert((ty, tag), fields.clone());
        fields
    }

    /// The body of a family at `arg`. Any other type is `Opaque`, and stays so.
    pub fn instantiate(&mut self, family: Ty, arg: Arg) -> Ty {
        let Node { head: Head::Family(_), args, .. } = self.node(family) else { return family };
        self.rewrite(
            args[0],
            0,
            &|mentions| mentions.placeholders,
            &mut |loc, depth| match arg {
                Arg::Loc(arg) if loc == Loc::Bound(depth) => arg,
                _ => loc,
            },
            &|head, depth| match arg {
                Arg::Type(arg) if head == Head::Bound(depth) => Some(arg),
                _ => None,
            },
        )
    }

    /// The family whose body at `var` is `body`.
    pub(crate) fn generalise(&mut self, class: ClassId, var: LocVar, body: Ty) -> Ty {
        let mut close = |loc, depth| if loc == Loc::Var(var) { Loc::Bound(depth) } else { loc };
        let body = self.rewrite(body, 0, &|mentions| mentions.variables, &mut close, &|_, _| None);
        self.make(Head::Family(class), [], [body])
    }

    pub fn fill(&mut self, ty: Ty, locs: &[Loc], args: &[Ty]) -> Ty {
        self.rewrite(
            ty,
            0,
            &|mentions| mentions.placeholders,
            &mut |loc, _| if let Loc::Param(i) = loc { locs[i as usize] } else { loc },
            &|head, _| if let Head::Param(i) = head { Some(args[i as usize]) } else { None },
        )
    }

    /// Replaces the type's variables, from left to right.
    pub fn substitute(&mut self, ty: Ty, mut replace: impl FnMut(LocVar) -> Loc) -> Ty {
        let mut replace = |loc, _| if let Loc::Var(var) = loc { replace(var) } else { loc };
        self.rewrite(ty, 0, &|mentions| mentions.variables, &mut replace, &|_, _| None)
    }

    /// Splits a type into its shape, which has a numbered hole for each free location, and those locations.
    pub fn shape(&mut self, ty: Ty) -> (Ty, Vec<Loc>) {
        let mut locs = Vec::new();
        let mut punch = |loc, _| match loc {
            Loc::Bound(_) => loc,
            _ => {
                locs.push(loc);
                Loc::Param(locs.len() as u32 - 1)
            }
        };
        let shape = self.rewrite(ty, 0, &|mentions| mentions.places > 0, &mut punch, &|_, _| None);
        (shape, locs)
    }

    fn rewrite(
        &mut self,
        ty: Ty,
        depth: u32,
        enter: &impl Fn(Mentions) -> bool,
        loc: &mut impl FnMut(Loc, u32) -> Loc,
        leaf: &impl Fn(Head, u32) -> Option<Ty>,
    ) -> Ty {
        if !enter(self.nodes[ty].1) {
            return ty;
        }
        let Node { head, mut locs, mut args } = self.node(ty).clone();
        if let Some(replacement) = leaf(head, depth) {
            return replacement;
        }
        locs.iter_mut().for_each(|at| *at = loc(*at, depth));
        let depth = depth + u32::from(matches!(head, Head::Family(_)));
        args.iter_mut().for_each(|arg| *arg = self.rewrite(*arg, depth, enter, loc, leaf));
        self.make(head, locs, args)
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
