//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

/// Numbers each node's component. A component's number is above those of all the others it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    const UNSEEN: usize = usize::MAX;
    let mut component = vec![UNSEEN; successors.len()];
    let mut order = vec![UNSEEN; successors.len()];
    let mut low = vec![0; successors.len()];
    let (mut open, mut path) = (Vec::new(), Vec::new());
    let (mut seen, mut closed) = (0, 0);
    for root in 0..successors.len() {
        if order[root] == UNSEEN {
            path.push((root, 0));
        }
        while let Some((node, next)) = path.pop() {
            if next == 0 {
                (order[node], low[node]) = (seen, seen);
                seen += 1;
                open.push(node);
            }
            if let Some(&successor) = successors[node].get(next) {
                path.push((node, next + 1));
                if order[successor] == UNSEEN {
                    path.push((successor, 0));
                } else if component[successor] == UNSEEN {
                    low[node] = low[node].min(order[successor]);
                }
                continue;
            }
            if let Some(&(parent, _)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
            if low[node] == order[node] {
                while let Some(member) = open.pop_if(|&mut member| order[member] >= order[node]) {
                    component[member] = closed;
                }
                closed += 1;
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cycle_is_one_component_numbered_after_what_it_reaches() {
        let graph = [vec![1], vec![2], vec![1, 3], vec![]];
        assert_eq!(super::components(&graph), [2, 1, 1, 0]);
    }
}
