//! What the flow analysis finds.

use rpcc_abi::{Tier, TierSet};
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, InstanceId, VarId};
use rpcc_mono::types::ClassId;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::sets::Sets;

#[derive(Default)]
pub(crate) struct Flow {
    pub functions: FxHashMap<ExprId, FunctionFlow>,
    /// The instances of local values that live code names.
    pub locals: FxHashSet<VarId>,
    /// The products and abstractions that each tier builds, and with which locations.
    pub built: FxHashMap<(ExprId, Tier), Vec<Sets>>,
    /// The components that live code selects, of any product.
    pub selected: FxHashSet<(ClassId, u32)>,
    /// The components that a product needs when that tier builds it, and with which locations.
    pub components: FxHashMap<(ExprId, Tier, u32), Vec<Sets>>,
    pub factories: FxHashMap<Factory, FactoryFlow>,
    /// Branches of a `LocCase` that a tier can take.
    pub branches: FxHashSet<(ExprId, Tier)>,
    /// For an application with a dynamic arrow, on a tier: where each argument may go.
    pub arrows: FxHashMap<(ExprId, Tier), SmallVec<[TierSet; 8]>>,
    /// Applications that may send a message, with the index of an argument that crosses.
    pub crossings: Vec<(Site, usize)>,
    pub prims: Vec<Site>,
    /// The mentions of computed bindings, in a walk with no client.
    pub computed_reads: Vec<(InstanceId, Span)>,
    /// Where the client starts to watch a function.
    pub watches: Vec<Site>,
    /// Host functions that the client builds for the server.
    pub host_entries: Vec<(InstanceId, Span)>,
    /// Location-polymorphic lambdas that are built for the other tier because a first-class value is used there.
    pub first_class: Vec<Crossing>,
}

#[derive(Default)]
pub(crate) struct FunctionFlow {
    /// Absent for the program's last expression.
    pub instance: Option<InstanceId>,
    /// For each tier that runs it, the locations that it has been visited with.
    pub(super) cases: [Vec<Sets>; 2],
    /// The locations with which a client may build it for the server.
    pub entry: Option<Sets>,
    /// If it is location-polymorphic, a place that makes it an entry point by name, and not through a first-class value.
    pub named_at: Option<Span>,
    /// Whether the server may build it for the client, which then sees what it captures.
    pub is_callback: bool,
    /// Whether the server may make a closure of it for the client, be that only of what the client gave it.
    pub is_sent_to_client: bool,
    /// Whether the server may hold it as a function of its own, and not only call it.
    pub is_server_value: bool,
}

impl FunctionFlow {
    /// The tiers that each variable can have when it runs on `tier`, if it ever does.
    pub fn sets(&self, tier: Tier) -> Option<Sets> {
        self.cases[tier as usize].iter().cloned().reduce(|a, b| a.union(&b))
    }
}

/// The function with which one tier instantiates an abstraction that it or the other tier has built.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Factory {
    pub abstraction: ExprId,
    pub builder: Tier,
    pub runner: Tier,
}

#[derive(Default)]
pub(crate) struct FactoryFlow {
    pub instance: Option<InstanceId>,
    /// The locations that it has been visited with: those around the abstraction, and its own.
    pub cases: Vec<Sets>,
    /// If the abstraction is of one lambda, the tiers that this can be made for.
    pub makes: TierSet,
}

/// An expression that a later check may reject, with the place in the user's code that led to it.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub expr: ExprId,
    pub tier: Tier,
    pub instance: Option<InstanceId>,
    pub blame: Span,
}

pub(crate) struct Crossing {
    pub lambda: ExprId,
    /// The tier that it is built for.
    pub tier: Tier,
    /// From the abstraction, by way of the names that hold it, to the place that instantiates it.
    pub path: Vec<Span>,
    /// The variables that it names which may hold the value of a `server` binding, if those were followed.
    pub secrets: Vec<(VarId, InstanceId)>,
}

impl Flow {
    pub fn has_component(&self, product: ExprId, index: u32) -> bool {
        Tier::BOTH.iter().any(|&tier| self.components.contains_key(&(product, tier, index)))
    }

    /// The locations with which `tier` needs the component, unless it does whenever it builds the product.
    pub fn component_cases(&self, product: ExprId, tier: Tier, index: u32) -> Option<&[Sets]> {
        let needed = self.components.get(&(product, tier, index)).map_or(&[][..], Vec::as_slice);
        let is_needed = |built: &Sets| needed.iter().any(|case| case.covers(built));
        (!self.built[&(product, tier)].iter().all(is_needed)).then_some(needed)
    }

    /// The factories that are ever called, of one abstraction.
    pub fn factories_of(&self, abstraction: ExprId) -> impl Iterator<Item = (Factory, &FactoryFlow)> {
        let of_builder = move |builder| Tier::BOTH.map(|runner| Factory { abstraction, builder, runner });
        Tier::BOTH
            .into_iter()
            .flat_map(of_builder)
            .filter_map(|factory| Some((factory, self.factories.get(&factory)?)))
    }

    /// The instance that a function or an abstraction is written in.
    pub fn instance_of(&self, expr: ExprId) -> Option<InstanceId> {
        match self.functions.get(&expr) {
            Some(function) => function.instance,
            None => self.factories_of(expr).next()?.1.instance,
        }
    }
}
