//! The graph along which values flow. A node is a set of values, and an edge makes one set include another.

use std::collections::VecDeque;

use cranelift_entity::PrimaryMap;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, InstanceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::{Context, FrameId};

rpcc_frontend::ids! { pub(super) NodeId "node", pub(super) ValueId "value", pub(super) UseId "use" }

#[derive(Clone)]
pub(super) enum Value {
    /// With the number of arguments that it has been given.
    Closure {
        lambda: ExprId,
        frame: FrameId,
        given: usize,
    },
    /// A tuple or a constructor.
    Record {
        tag: u32,
        fields: Vec<Option<NodeId>>,
    },
    Reference(NodeId),
    /// A product or an abstraction.
    Polymorphic {
        expr: ExprId,
        context: Context,
    },
    /// What a primitive has made of the values in this node: any part of it may be any of them.
    Unknown(NodeId),
    /// Stands for whatever is computed from a `server` binding.
    Secret(InstanceId),
}

/// What is done with each value of a node.
#[derive(Clone)]
pub(super) enum Use {
    Field {
        tag: u32,
        index: usize,
        to: NodeId,
    },
    Apply {
        argument: Option<NodeId>,
        to: Option<NodeId>,
    },
    Read(NodeId),
    Write(NodeId),
    /// A projection or an instantiation.
    Select {
        site: ExprId,
        context: Context,
        to: Option<NodeId>,
    },
    /// A primitive may take it apart, call it or write to it, with the values of this node.
    Escape(NodeId),
    /// A primitive computes the values of this node from it. The watched node is the primitive's own, and gains
    /// the parts of its values.
    Compute(NodeId),
}

/// A value in a node.
pub(super) type Arrival = (NodeId, ValueId);

#[derive(Clone, Copy)]
struct Edge {
    from: NodeId,
    to: NodeId,
    /// The record or reference that it takes values out of.
    container: Option<Arrival>,
}

#[derive(Default)]
struct Node {
    /// Those that have been passed on.
    values: Vec<ValueId>,
    edges: Vec<Edge>,
    uses: Vec<UseId>,
    /// Present if it is the mention of a name in the user's code.
    mention: Option<Span>,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: PrimaryMap<NodeId, Node>,
    pub values: PrimaryMap<ValueId, Value>,
    pub uses: PrimaryMap<UseId, Use>,
    edges: FxHashSet<(NodeId, NodeId)>,
    /// The edge by which each value first came, unless it was made there.
    arrivals: FxHashMap<Arrival, Option<Edge>>,
    /// First in, first out, so that the first way found is a short one.
    fresh: VecDeque<Arrival>,
    due: Vec<(Arrival, UseId)>,
    /// How often a value has been passed along an edge or to a use.
    pub steps: usize,
}

impl Graph {
    pub fn node(&mut self) -> NodeId {
        self.nodes.push(Node::default())
    }

    /// A node with the values of `from`, which paths through it will name.
    pub fn mention(&mut self, from: NodeId, span: Span) -> NodeId {
        let node = self.nodes.push(Node { mention: Some(span), ..Node::default() });
        self.connect(Some(from), Some(node));
        node
    }

    pub fn holding(&mut self, value: Value) -> NodeId {
        let (node, value) = (self.node(), self.values.push(value));
        self.add(node, value);
        node
    }

    pub fn values_of(&self, node: NodeId) -> &[ValueId] {
        &self.nodes[node].values
    }

    pub fn add(&mut self, node: NodeId, value: ValueId) {
        self.arrive((node, value), None);
    }

    fn arrive(&mut self, arrival: Arrival, edge: Option<Edge>) {
        self.steps += 1;
        self.arrivals.entry(arrival).or_insert_with(|| {
            self.fresh.push_back(arrival);
            edge
        });
    }

    pub fn connect(&mut self, from: Option<NodeId>, to: Option<NodeId>) {
        if let (Some(from), Some(to)) = (from, to) {
            self.extract(from, to, None);
        }
    }

    pub fn extract(&mut self, from: NodeId, to: NodeId, container: Option<Arrival>) {
        if from != to && self.edges.insert((from, to)) {
            let edge = Edge { from, to, container };
            self.nodes[from].edges.push(edge);
            self.nodes[from]
                .values
                .clone()
                .into_iter()
                .for_each(|value| self.arrive((to, value), Some(edge)));
        }
    }

    pub fn watch(&mut self, node: NodeId, usage: Use) {
        let usage = self.uses.push(usage);
        self.nodes[node].uses.push(usage);
        self.due.extend(self.nodes[node].values.iter().map(|&value| ((node, value), usage)));
    }

    /// Passes values on until one meets a use that it has not met before.
    pub fn next(&mut self) -> Option<(Arrival, UseId)> {
        while self.due.is_empty() {
            let (node, value) = self.fresh.pop_front()?;
            self.nodes[node].values.push(value);
            self.due.extend(self.nodes[node].uses.iter().map(|&usage| ((node, value), usage)));
            self.nodes[node]
                .edges
                .clone()
                .into_iter()
                .for_each(|edge| self.arrive((edge.to, value), Some(edge)));
        }
        self.steps += 1;
        self.due.pop()
    }

    /// The mentions that a value has passed, by itself or inside another, from first to last.
    pub fn path(&self, arrival: Arrival) -> Vec<Span> {
        let (mut spans, mut seen, mut work) = (Vec::new(), FxHashSet::default(), vec![arrival]);
        while let Some(arrival @ (node, value)) = work.pop() {
            if seen.insert(arrival) {
                spans.extend(self.nodes[node].mention);
                if let Some(edge) = self.arrivals[&arrival] {
                    work.extend([(edge.from, value)].into_iter().chain(edge.container));
                }
            }
        }
        spans.reverse();
        spans
    }
}
