//! The executable's compiled code: its entries, and the boxed values in its stack frames.

use std::sync::{Arc, OnceLock};

use rpcc_abi::descriptor::Descriptor;
use rpcc_abi::foreign::ForeignCall;
use rpcc_abi::image::{FunctionInfo, Image, NO_POSITION, Registers};
use rpcc_abi::object::Word;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Value;

pub(super) type Apply = unsafe extern "C" fn(*mut Registers, Word, Word) -> Word;

/// The default is a program without code, whose values can still be built, shown and sent.
#[derive(Default)]
pub struct Compiled {
    entries: &'static [usize],
    partial_entries: &'static [usize],
    functions: &'static [FunctionInfo],
    safepoints: &'static [u32],
    initializers: &'static [Word],
    pub(super) apply: Option<Apply>,
    pub(super) foreign: &'static [ForeignCall],
    /// By return address. It is made at the first collection, which a short program never reaches.
    frames: OnceLock<FxHashMap<usize, Arc<[u32]>>>,
}

/// # Safety
/// Unless `length` is 0, `start` points to that many constants.
unsafe fn table<T>(start: *const T, length: usize) -> &'static [T] {
    // SAFETY: as the caller promises.
    if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } }
}

impl Compiled {
    /// # Safety
    /// `image` is what the backend wrote for this executable.
    pub(super) unsafe fn load(image: &Image, tier: rpcc_abi::Tier) -> (Descriptor, Compiled) {
        // SAFETY: the image gives the length of each table, or the descriptor implies it.
        unsafe {
            let descriptor = Descriptor::from_bytes(table(image.descriptor, image.descriptor_length))
                .expect("the backend and the runtime are of one build");
            let functions = table(image.functions, image.function_count);
            let safepoints = functions.iter().map(|function| function.calls_end).max().unwrap_or(0);
            let initializers = if tier == rpcc_abi::Tier::Client { 1 } else { descriptor.globals.len() };
            let compiled = Compiled {
                entries: table(image.entries, descriptor.codes.len()),
                partial_entries: table(image.partial_entries, image.partial_entry_count),
                functions,
                safepoints: table(image.safepoints, safepoints as usize),
                initializers: table(image.initializers, initializers),
                apply: Some(image.apply),
                foreign: table(image.foreign, image.foreign_count),
                frames: OnceLock::new(),
            };
            (descriptor, compiled)
        }
    }

    pub fn entry(&self, code: u32) -> Word {
        self.entries.get(code as usize).map_or(0, |&entry| entry as Word)
    }

    /// Whether closures of `code` can be called here. Without code, nothing is ever called.
    pub fn can_run(&self, code: u32) -> bool {
        self.apply.is_none() || self.entry(code) != 0
    }

    /// 0 for an arity that no local function has, since such an application is only ever sent.
    pub fn partial_entry(&self, arity: i32) -> Word {
        let index = usize::try_from(arity - 1).ok();
        index.and_then(|index| self.partial_entries.get(index)).map_or(0, |&entry| entry as Word)
    }

    pub fn initializer(&self, index: usize) -> Value<'static> {
        // SAFETY: an initializer is a static closure or 0.
        unsafe { Value::from_word(self.initializers[index], true) }
    }

    /// A plain search, since it serves only failures and must be safe in a signal handler.
    pub(super) fn function_at(&self, address: usize) -> Option<&FunctionInfo> {
        self.functions.iter().find(|function| address.wrapping_sub(function.start) < function.length as usize)
    }

    /// The position of the innermost frame above `exit_frame` that has one.
    ///
    /// # Safety
    /// As for [`callers`].
    pub(super) unsafe fn position_near(&self, exit_frame: usize) -> u32 {
        // A deep stack is a few frames over and over.
        let mut seen = FxHashSet::default();
        // SAFETY: as the caller promises.
        let calls =
            unsafe { callers(exit_frame) }.map(|(_, resume)| resume - 1).filter(|&call| seen.insert(call));
        calls
            .filter_map(|call| self.position_at(call))
            .find(|&position| position != NO_POSITION)
            .unwrap_or(NO_POSITION)
    }

    /// The positions of the calls above `exit_frame`, innermost first and each once.
    ///
    /// # Safety
    /// As for [`callers`].
    pub(super) unsafe fn call_positions(&self, exit_frame: usize) -> impl Iterator<Item = u32> {
        let mut seen = FxHashSet::default();
        // SAFETY: as the caller promises.
        let calls = unsafe { callers(exit_frame) }
            .map(|(_, resume)| resume - 1)
            .filter(move |&call| seen.insert(call));
        calls.filter_map(|call| self.call_at(self.function_at(call)?, call))
    }

    /// That of the call at this address, or else that of its function.
    fn position_at(&self, address: usize) -> Option<u32> {
        let function = self.function_at(address)?;
        Some(self.call_at(function, address).unwrap_or(function.position))
    }

    fn call_at(&self, function: &FunctionInfo, address: usize) -> Option<u32> {
        let (calls, _) =
            self.safepoints[function.safepoints_end as usize..function.calls_end as usize].as_chunks();
        let call =
            calls.iter().find(|[start, end, _]| (start..end).contains(&&((address - function.start) as u32)));
        call.map(|&[_, _, position]| position)
    }

    /// # Safety
    /// As for [`callers`].
    #[inline]
    pub(super) unsafe fn visit_frames(&self, exit_frame: usize, visit: &mut impl FnMut(*mut Word)) {
        let frames = self.frames.get_or_init(|| self.index_safepoints());
        // A deep stack is mostly one frame over and over.
        let mut last: (usize, &[u32]) = (0, &[]);
        // SAFETY: as the caller promises.
        for (frame, resume) in unsafe { callers(exit_frame) } {
            if resume != last.0 {
                last = (resume, frames.get(&resume).map_or(&[], |distances| distances));
            }
            for &distance in last.1 {
                visit((frame - distance as usize) as *mut Word);
            }
        }
    }

    fn index_safepoints(&self) -> FxHashMap<usize, Arc<[u32]>> {
        let (mut frames, mut latest) = (FxHashMap::default(), Arc::<[u32]>::default());
        for function in self.functions {
            let mut rest =
                &self.safepoints[function.safepoints_start as usize..function.safepoints_end as usize];
            while let [offset, count, after @ ..] = rest {
                if *count > 0 {
                    let mut distances = after[..*count as usize].to_vec();
                    // Compaction must adjust each slot exactly once.
                    distances.sort_unstable();
                    distances.dedup();
                    latest = distances.into();
                }
                frames.insert(function.start + *offset as usize, latest.clone());
                rest = &after[*count as usize..];
            }
        }
        frames
    }
}

/// The frame pointer and resume address of each frame above `exit_frame`.
///
/// # Safety
/// `exit_frame` is 0, or the frame through which compiled code that is still waiting called the runtime.
unsafe fn callers(exit_frame: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut frame = exit_frame;
    std::iter::from_fn(move || {
        if frame == 0 {
            return None;
        }
        // SAFETY: a frame starts with its caller's frame pointer and resume address. `enter` ends the chain with 0.
        let [caller, resume] = unsafe { *(frame as *const [usize; 2]) };
        frame = caller;
        (caller != 0).then_some((caller, resume))
    })
}
