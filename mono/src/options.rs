//! What the user chooses about monomorphization.

/// How location abstractions are compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dispatch {
    /// The paper's translation: every abstraction is a pair.
    MonoEager,
    /// Only the instances that the program reaches.
    Mono,
    /// Locations are passed as values.
    Dynamic,
    /// By written kind, and else static while the instances fit a budget.
    #[default]
    Selective,
}

impl Dispatch {
    pub const ALL: [Dispatch; 4] =
        [Dispatch::MonoEager, Dispatch::Mono, Dispatch::Dynamic, Dispatch::Selective];

    pub fn name(self) -> &'static str {
        match self {
            Dispatch::MonoEager => "mono-eager",
            Dispatch::Mono => "mono",
            Dispatch::Dynamic => "dynamic",
            Dispatch::Selective => "selective",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub dispatch: Dispatch,
    pub max_instances: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { dispatch: Dispatch::default(), max_instances: 100_000 }
    }
}
