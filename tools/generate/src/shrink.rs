//! Looks for a smaller program with the same fault, by editing the tree of choices.

use std::collections::HashSet;

use crate::Program;
use crate::choices::{Choices, Tree};

impl Program {
    /// The smallest program found for which `still_fails` holds, asking it at most `attempts` times.
    pub fn shrink(self, mut attempts: usize, mut still_fails: impl FnMut(&Program) -> bool) -> Program {
        let mut best = self;
        // Parts are taken in breadth-first order, so that large ones go before time is spent inside them.
        let (mut part, mut has_improved) = (0, false);
        while attempts > 0 {
            let Some(path) = paths(&best.choices).into_iter().nth(part) else {
                if !std::mem::take(&mut has_improved) {
                    break;
                }
                part = 0;
                continue;
            };
            let mut tried = HashSet::new();
            let smaller = edits(&best.choices, &path)
                .map(|script| Program::from_choices(Choices::replay(script)))
                .filter(|candidate| candidate.size() < best.size())
                .take(attempts)
                .find(|candidate| {
                    tried.insert((candidate.main.clone(), candidate.module.clone())) && still_fails(candidate)
                });
            attempts -= tried.len();
            match smaller {
                Some(smaller) => (best, has_improved) = (smaller, true),
                None => part += 1,
            }
        }
        best
    }
}

/// The way from the root to each part.
fn paths(root: &Tree) -> Vec<Vec<usize>> {
    let mut found = vec![(Vec::new(), root)];
    let mut next = 0;
    while let Some((path, tree)) = found.get(next).cloned() {
        found.extend(
            tree.children.iter().enumerate().map(|(index, child)| ([&path[..], &[index]].concat(), child)),
        );
        next += 1;
    }
    found.into_iter().map(|(path, _)| path).collect()
}

/// The tree with that part emptied, replaced by a part of its own, or with one answer at its simplest.
fn edits<'a>(root: &'a Tree, path: &'a [usize]) -> impl Iterator<Item = Tree> + 'a {
    let part = path.iter().fold(root, |tree, &index| &tree.children[index]);
    let simpler = (0..part.answers.len()).filter(|&index| part.answers[index] > 0).map(|index| {
        let mut simpler = part.clone();
        simpler.answers[index] = 0;
        simpler
    });
    [Tree::default()].into_iter().chain(part.children.iter().cloned()).chain(simpler).map(
        move |replacement| {
            let mut edited = root.clone();
            *path.iter().fold(&mut edited, |tree, &index| &mut tree.children[index]) = replacement;
            edited
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replay_gives_the_same_program() {
        for program in (0..50).map(Program::from_seed) {
            assert_eq!(Program::from_choices(Choices::replay(program.choices.clone())), program);
        }
    }

    #[test]
    fn shrinking_keeps_the_fault_and_little_else() {
        let has_fault = |program: &Program| program.main.contains(" % ");
        let large = (0..)
            .map(Program::from_seed)
            .find(|program| has_fault(program) && program.size() > 4000)
            .unwrap();
        let before = large.size();
        let small = large.shrink(2000, has_fault);
        assert!(has_fault(&small) && small.size() < before / 5, "{}", small.main);
    }
}
