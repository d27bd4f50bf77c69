//! Frames keep apart what the variables of one function hold in different uses of it.
//!
//! A constant gets a frame for each chain of mentions that leads to it, and an abstraction one for each list of
//! locations. Past a limit its uses share frames, which costs precision and bounds the work.

use cranelift_entity::PrimaryMap;
use rpcc_abi::Tier;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, InstanceId};
use rustc_hash::FxHashMap;

use super::sets::Sets;

/// The frames that one code may have, in each try of the analysis.
pub(super) const FRAME_LIMITS: [usize; 3] = [64, 4, 0];

rpcc_frontend::ids! { pub(super) FrameId "frame", pub(super) CauseId "cause" }

/// Where an expression is evaluated.
#[derive(Clone)]
pub(super) struct Context {
    pub tier: Tier,
    pub instance: Option<InstanceId>,
    pub sets: Sets,
    pub frame: FrameId,
    /// In the library, the user's code that led here.
    pub blame: Span,
    /// By tier: the instantiation of a first-class value at that tier that led here, if one did.
    pub causes: [Option<CauseId>; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub code: ExprId,
    pub tier: Tier,
    pub sets: Sets,
    /// The frame whose variables it can see.
    pub parent: Option<FrameId>,
    /// For a constant: the mention that it is for, and that mention's frame.
    pub caller: Option<(ExprId, FrameId)>,
}

pub(super) struct Frames {
    limit: usize,
    frames: PrimaryMap<FrameId, Option<Frame>>,
    ids: FxHashMap<Frame, FrameId>,
    /// For each code, how many frames it has with a caller, and how many without.
    counts: FxHashMap<(ExprId, bool), usize>,
}

impl Frames {
    pub const SHARED: FrameId = FrameId(0);

    pub fn new(limit: usize) -> Frames {
        Frames {
            limit,
            frames: [None].into_iter().collect(),
            ids: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    pub fn get(&self, frame: FrameId) -> Option<&Frame> {
        self.frames[frame].as_ref()
    }

    /// The frame itself, and those whose variables it can see.
    pub fn enclosing(&self, frame: FrameId) -> impl Iterator<Item = FrameId> {
        std::iter::successors(Some(frame), |&frame| self.get(frame)?.parent)
    }

    pub fn exact(&mut self, frame: Frame) -> FrameId {
        *self.ids.entry(frame).or_insert_with_key(|frame| self.frames.push(Some(frame.clone())))
    }

    /// That frame, or a coarser one if its code has many already. A recursive call stays in its frame.
    pub fn bounded(&mut self, frame: Frame) -> FrameId {
        let caller = |frame: &Frame| frame.caller.map(|(_, caller)| caller);
        let callers = std::iter::successors(caller(&frame), |&id| caller(self.get(id)?));
        let is_same =
            |other: &Frame| (other.code, other.tier, &other.sets) == (frame.code, frame.tier, &frame.sets);
        let earlier = callers.take(self.limit).find(|&id| self.get(id).is_some_and(is_same));
        if let Some(known) = earlier.or_else(|| self.ids.get(&frame).copied()) {
            return known;
        }
        let count = self.counts.entry((frame.code, frame.caller.is_some())).or_default();
        if *count < self.limit {
            *count += 1;
            self.exact(frame)
        } else if frame.caller.is_some() {
            self.bounded(Frame { caller: None, ..frame })
        } else {
            frame.parent.unwrap_or(Self::SHARED)
        }
    }
}
