//! The decisions behind a program. They form a tree like the program's, and 0 is always the simplest answer, so
//! any edit of the tree replays to another well-typed program, and a smaller tree to a smaller one.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    pub answers: Vec<usize>,
    pub children: Vec<Tree>,
}

pub struct Choices {
    /// Absent in a replay, where a question past the script gets 0.
    random: Option<fastrand::Rng>,
    script: Tree,
    made: Tree,
    /// The scripts and records of the enclosing parts.
    outer: Vec<(Tree, Tree)>,
}

impl Choices {
    pub fn random(seed: u64) -> Choices {
        Choices { random: Some(fastrand::Rng::with_seed(seed)), ..Choices::replay(Tree::default()) }
    }

    pub fn replay(script: Tree) -> Choices {
        Choices { random: None, script, made: Tree::default(), outer: Vec::new() }
    }

    pub fn finish(self) -> Tree {
        self.made
    }

    /// Starts the decisions of one part of the program.
    pub fn enter(&mut self) {
        let script =
            self.script.children.get_mut(self.made.children.len()).map(std::mem::take).unwrap_or_default();
        self.outer.push((std::mem::replace(&mut self.script, script), std::mem::take(&mut self.made)));
    }

    pub fn leave(&mut self) {
        let (script, made) = self.outer.pop().expect("each part that is left was entered");
        let part = std::mem::replace(&mut self.made, made);
        self.made.children.push(part);
        self.script = script;
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let answer = match &mut self.random {
            Some(random) => random.u32(..bound as u32) as usize,
            None => self.script.answers.get(self.made.answers.len()).map_or(0, |answer| answer % bound),
        };
        self.made.answers.push(answer);
        answer
    }

    /// True once in `odds` times.
    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn try_pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| self.pick(options))
    }

    pub fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let mut tickets = options.iter().flat_map(|&(weight, option)| std::iter::repeat_n(option, weight));
        let ticket = self.below(tickets.clone().count());
        tickets.nth(ticket).expect("the ticket is one of those counted")
    }
}
