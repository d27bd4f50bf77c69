//! Strongly connected components of a graph whose nodes are numbers.

use cranelift_entity::EntityRef;

rpcc_frontend::ids! { Node "node" }

/// Numbers each node's component. A component's number is above those of all the others it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let nodes = (0..successors.len()).map(Node::new);
    let edges = |node: Node| successors[node.index()].iter().copied().map(Node::new);
    let mut numbers = vec![0; successors.len()];
    for (number, members) in rpcc_frontend::graph::components(nodes, edges).into_iter().enumerate() {
        members.into_iter().for_each(|member| numbers[member.index()] = number);
    }
    numbers
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cycle_is_one_component_numbered_after_what_it_reaches() {
        let graph = [vec![1], vec![2], vec![1, 3], vec![]];
        assert_eq!(super::components(&graph), [2, 1, 1, 0]);
    }
}
