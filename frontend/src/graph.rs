//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use cranelift_entity::{EntityRef, SecondaryMap};

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unseen,
    /// Waiting for its component, at this height of the stack.
    Open(usize),
    Closed,
}

/// The components of the graph, each after all those that it points to.
pub fn components<Node: EntityRef, Edges: Iterator<Item = Node>>(
    nodes: impl Iterator<Item = Node>,
    successors: impl Fn(Node) -> Edges,
) -> Vec<Vec<Node>> {
    let mut states = SecondaryMap::<Node, State>::new();
    let (mut open, mut path, mut components) = (Vec::new(), Vec::new(), Vec::new());
    for root in nodes {
        let mut entering = (states[root] == State::Unseen).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                states[node] = State::Open(open.len());
                path.push(Visit { height: open.len(), lowest: open.len(), edges: successors(node) });
                open.push(node);
            }
            let Some(visit) = path.last_mut() else { break };
            if let Some(next) = visit.edges.next() {
                match states[next] {
                    State::Unseen => entering = Some(next),
                    State::Open(height) => visit.lowest = visit.lowest.min(height),
                    State::Closed => {}
                }
                continue;
            }
            let (height, lowest) = (visit.height, visit.lowest);
            path.pop();
            if lowest == height {
                let component = open.split_off(height);
                component.iter().for_each(|&node| states[node] = State::Closed);
                components.push(component);
            } else if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
    }
    components
}

struct Visit<Edges> {
    height: usize,
    /// The least height that can be reached from the node.
    lowest: usize,
    edges: Edges,
}
