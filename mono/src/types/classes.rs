//! How polymorphic values are laid out.
//!
//! A value of a static class is a product, with a component for each argument that the class is used at. A value
//! of a dynamic class takes its arguments at run time. It is a pair of *factories*, one for each tier: local
//! functions from those arguments to the instance.

use rpcc_frontend::core::{DataRole, Tier};

use super::{Arg, ClassId, Constructor, Data, Head, Loc, Sort, Ty, Types};

#[derive(Clone, Debug)]
pub struct Class {
    /// What its quantifier binds. Only a dynamic class can have several variables.
    pub variables: Vec<Sort>,
    pub dynamic: bool,
    /// If not, it has one abstraction, which is bound to a name and instantiated at each mention of that.
    pub first_class: bool,
    /// A class of locations has two, by tier, as has a dynamic class.
    pub components: Vec<Component>,
}

#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// Absent if nothing selects the component, and then its type is `Unit`.
    pub selector: Option<Selector>,
    /// Whether some values of the class lack it. The field then has tag 0, or tag 1 and the component.
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    Instance(Arg),
    /// The value at every described type, as one of this dynamic class.
    Described(ClassId),
    Factory(Tier),
}

impl Component {
    pub const UNUSED: Component = Component { selector: None, optional: false };

    pub fn new(selector: Selector) -> Component {
        Component { selector: Some(selector), optional: false }
    }
}

impl Class {
    pub fn product(sort: Sort, components: Vec<Component>) -> Class {
        Class { variables: vec![sort], dynamic: false, first_class: true, components }
    }

    pub fn dynamic(variables: Vec<Sort>) -> Class {
        let components = Tier::BOTH.map(|tier| Component::new(Selector::Factory(tier))).into();
        Class { variables, dynamic: true, first_class: true, components }
    }
}

impl Types {
    /// How many variables a type with this head binds in its argument.
    pub(super) fn binders(&self, head: Head) -> u32 {
        if let Head::Forall(class) = head { self.classes[class].variables.len() as u32 } else { 0 }
    }

    pub fn make_optional(&mut self, class: ClassId, index: usize) {
        self.classes[class].components[index].optional = true;
        if self.optional.is_none() {
            let constructor = |name: &str, fields| Constructor {
                name: name.to_owned(),
                labels: Vec::new(),
                json_name: name.to_owned(),
                json_labels: Vec::new(),
                fields,
            };
            let content = self.make(Head::Param(0), [], []);
            self.optional = Some(self.datas.push(Data {
                name: "Instance".to_owned(),
                module: "(built in)".to_owned(),
                role: DataRole::Plain,
                has_invariant: false,
                boxed: true,
                nested: false,
                constructors: vec![constructor("Absent", Vec::new()), constructor("Present", vec![content])],
            }));
        }
    }

    /// The type of one component of a polymorphic value, where it is present.
    pub fn component(&mut self, forall: Ty, selector: Selector) -> Ty {
        let body = self.node(forall).args[0];
        match selector {
            Selector::Instance(arg) => self.instantiate(forall, &[arg]),
            Selector::Described(class) => self.make(Head::Forall(class), [], [body]),
            // No message can hold a value of the parameter's type, so a factory is only ever called locally.
            Selector::Factory(tier) => {
                let arguments = self.make(Head::Opaque, [], [forall]);
                let is_boxed = self.is_boxed(body);
                self.fun(arguments, Loc::Tier(tier), if is_boxed { Self::OPAQUE } else { body })
            }
        }
    }

    pub(super) fn field(&mut self, forall: Ty, class: ClassId, index: usize) -> Ty {
        let Component { selector: Some(selector), optional } = self.classes[class].components[index] else {
            return Self::UNIT;
        };
        let component = self.component(forall, selector);
        match self.optional.filter(|_| optional) {
            Some(data) => self.make(Head::Data(data), [], [component]),
            None => component,
        }
    }
}
