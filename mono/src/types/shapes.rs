//! A type as a shape with holes, and what stands in them. A program has finitely many shapes.

use super::{Head, Loc, Node, Ty, Types};

pub struct Shape {
    /// Its holes for locations and for types are numbered apart.
    pub ty: Ty,
    pub locs: Vec<Loc>,
    pub types: Vec<Ty>,
}

/// Which types inside another become holes, beside the variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holes {
    /// All that a variable could stand for. Equal types then have equal shapes, whichever of their parts the code
    /// knows only by description.
    Describable,
    /// Only those arguments of nested data types. A type's shape then does not depend on the rest of the program.
    Fewest,
}

impl Types {
    pub fn shape(&mut self, ty: Ty, holes: Holes) -> Shape {
        let mut shape = Shape { ty, locs: Vec::new(), types: Vec::new() };
        shape.ty = self.punch(ty, holes, &mut shape);
        shape
    }

    /// Whether the program has types that grow without end.
    pub fn has_growth(&self) -> bool {
        !self.growing.is_empty()
    }

    /// Whether a variable could stand for the type.
    pub fn is_describable(&self, ty: Ty) -> bool {
        let (node, mentions) = &self.nodes[ty];
        mentions.depth == 0
            && (self.as_variable(ty).is_some() || self.growing.contains(&(node.head, node.args.len())))
    }

    fn punch(&mut self, ty: Ty, holes: Holes, shape: &mut Shape) -> Ty {
        if self.nodes[ty].1.places == 0 {
            return ty;
        }
        let Node { head, mut locs, mut args } = self.node(ty).clone();
        for loc in locs.iter_mut().filter(|loc| !matches!(loc, Loc::Bound(_))) {
            shape.locs.push(std::mem::replace(loc, Loc::Param(shape.locs.len() as u32)));
        }
        let all = holes == Holes::Describable || matches!(head, Head::Data(data) if self.datas[data].nested);
        for arg in &mut args {
            *arg = if self.is_describable(*arg) && (all || self.as_variable(*arg).is_some()) {
                shape.types.push(*arg);
                self.make(Head::Opaque, [Loc::Param(shape.types.len() as u32 - 1)], [])
            } else {
                self.punch(*arg, holes, shape)
            };
        }
        self.make(head, locs, args)
    }
}
