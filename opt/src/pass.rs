//! The optimisations by name, so that a test can run some and leave out the rest.

macro_rules! passes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass {
            $($variant,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Pass::$variant => $name,)*
                }
            }
        }
    };
}

passes! {
    ExpandComparisons "expand-comparisons",
    TrivialParams "trivial-params",
    Fold "fold",
    MergeBlocks "merge-blocks",
    JumpThreading "jump-threading",
    Unbox "unbox",
    Inline "inline",
    Specialise "specialise",
    TailRecursion "tail-recursion",
    PromoteReferences "promote-references",
    Licm "licm",
    Cse "cse",
    WorkerWrapper "worker-wrapper",
    Unroll "unroll",
    Prune "prune",
    LocalReferences "local-references",
    PartialInline "partial-inline",
    Peel "peel",
    TailModuloCons "tail-modulo-cons",
    Sink "sink",
    BoundsChecks "bounds-checks",
    IfConversion "if-conversion",
}
