//! Values. They say what they are, so that `show` and `==` need no types.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::{Deref, Range};
use std::rc::Rc;

use rpcc_abi::Tier;
use rpcc_abi::descriptor::DataRole;
use rpcc_abi::object::map;

use crate::compare::Key;
use crate::ids::{Former, LambdaId, Owner, Variant};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Unit,
    Int(i64),
    Float(f64),
    Bool(bool),
    Loc(Tier),
    String(Rc<String>),
    Bytes(Rc<Slice>),
    Object(Rc<Object>),
    Ref(Rc<Reference>),
    Table(Rc<Table>),
    /// A mutable array.
    Mutable(Rc<RefCell<Vec<Value>>>),
}

/// A part of some bytes, which it shares with other slices.
pub struct Slice(Rc<[u8]>, Range<usize>);

impl Slice {
    pub fn slice(&self, from: usize, to: usize) -> Option<Slice> {
        self.get(from..to).map(|_| Slice(self.0.clone(), self.1.start + from..self.1.start + to))
    }
}

impl Deref for Slice {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0[self.1.clone()]
    }
}

pub struct Object {
    pub head: Head,
    pub fields: Vec<Value>,
}

/// What an object's fields are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    Data(Variant),
    Tuple,
    Array,
    /// The instances of a polymorphic value.
    Product,
    /// One field.
    Sealed,
    /// The captures. A closure with no tier is an abstraction. The flag marks a constructor, which runs on any tier.
    Closure(LambdaId, Option<Tier>, bool),
    /// A closure, and fewer arguments than it has parameters.
    Partial,
    Type(Former),
}

pub struct Reference {
    pub home: Tier,
    pub content: RefCell<Value>,
    pub made_in: u64,
    /// The journal's last epoch that has saved the earlier content.
    pub saved_in: Cell<u64>,
    /// Whether it is a `store` binding's.
    pub stored: Cell<bool>,
}

pub type Table = RefCell<BTreeMap<Key, Value>>;

impl Value {
    pub fn object(head: Head, fields: Vec<Value>) -> Value {
        Value::Object(Rc::new(Object { head, fields }))
    }

    pub fn mutable(items: Vec<Value>) -> Value {
        Value::Mutable(Rc::new(items.into()))
    }

    pub fn string(text: impl Into<String>) -> Value {
        Value::String(Rc::new(text.into()))
    }

    pub fn bytes(bytes: impl Into<Rc<[u8]>>) -> Value {
        let bytes = bytes.into();
        let range = 0..bytes.len();
        Value::Bytes(Rc::new(Slice(bytes, range)))
    }

    pub fn data(variant: Variant, fields: Vec<Value>) -> Value {
        match variant.owner {
            Owner::Predefined(DataRole::Bool) => Value::Bool(variant.tag == 1),
            Owner::Predefined(DataRole::Bytes) => Value::bytes([]),
            _ => Value::object(Head::Data(variant), fields),
        }
    }

    fn predefined(role: DataRole, tag: u32, fields: Vec<Value>) -> Value {
        Value::data(Variant { owner: Owner::Predefined(role), tag }, fields)
    }

    pub fn option(value: Option<Value>) -> Value {
        Value::predefined(DataRole::Option, value.is_some().into(), value.into_iter().collect())
    }

    pub fn result(result: Result<Value, String>) -> Value {
        match result {
            Ok(value) => Value::predefined(DataRole::Result, 0, vec![value]),
            Err(message) => Value::predefined(DataRole::Result, 1, vec![Value::string(message)]),
        }
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        let empty = Value::predefined(DataRole::List, 0, Vec::new());
        items.into_iter().rfold(empty, |rest, item| Value::predefined(DataRole::List, 1, vec![item, rest]))
    }

    pub fn head(&self) -> Option<Head> {
        match self {
            Value::Object(object) => Some(object.head),
            _ => None,
        }
    }

    /// Empty unless this is an object.
    pub fn fields(&self) -> &[Value] {
        match self {
            Value::Object(object) => &object.fields,
            _ => &[],
        }
    }

    /// The items of a list.
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let [item, tail] = rest.fields() else { return None };
            rest = tail;
            Some(item)
        })
    }

    /// The role of its type, if it is a constructor that goes by one.
    pub fn role(&self) -> Option<DataRole> {
        match self.head()? {
            Head::Data(Variant { owner: Owner::Predefined(role), .. }) => Some(role),
            _ => None,
        }
    }

    /// The key and the value of each entry of a map, by rising key.
    pub fn entries(&self) -> impl Iterator<Item = &[Value]> {
        let (mut next, mut above) = (self, Vec::new());
        std::iter::from_fn(move || {
            while let Some(left) = next.fields().get(map::LEFT) {
                above.push(next.fields());
                next = left;
            }
            let branch = above.pop()?;
            next = &branch[map::RIGHT];
            Some(&branch[map::KEY..=map::VALUE])
        })
    }

    /// What tells a shared object or cell from others, for walks that visit each once.
    pub fn address(&self) -> Option<usize> {
        match self {
            Value::Object(object) => Some(Rc::as_ptr(object) as usize),
            Value::Ref(cell) => Some(Rc::as_ptr(cell) as usize),
            Value::Table(table) => Some(Rc::as_ptr(table) as usize),
            _ => None,
        }
    }

    /// Whether dropping this drops further values.
    fn is_last_owner(&self) -> bool {
        match self {
            Value::Object(object) => Rc::strong_count(object) == 1 && !object.fields.is_empty(),
            Value::Ref(cell) => Rc::strong_count(cell) == 1,
            Value::Mutable(items) => Rc::strong_count(items) == 1,
            _ => false,
        }
    }
}

/// Empties each object before it is dropped, since the derived drop would recurse down a long list.
impl Drop for Object {
    fn drop(&mut self) {
        let mut doomed = std::mem::take(&mut self.fields);
        while let Some(value) = doomed.pop() {
            match value {
                _ if !value.is_last_owner() => {}
                Value::Object(object) => doomed
                    .extend(Rc::into_inner(object).iter_mut().flat_map(|object| object.fields.drain(..))),
                Value::Ref(cell) => doomed.push(cell.content.take()),
                Value::Mutable(items) => doomed.append(&mut items.borrow_mut()),
                _ => {}
            }
        }
    }
}
