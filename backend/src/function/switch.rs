//! Choices by scalar or by constructor.

use cranelift::prelude::*;
use rpcc_abi::object::{Header, immediate};
use rpcc_ir::Switch;

use super::Translator;

/// Up to this many cases are tested one by one. More get a table or a binary search.
const FEW: usize = 3;

#[derive(Clone, Copy, PartialEq)]
struct Target {
    label: Block,
    weight: u32,
}

impl Translator<'_, '_> {
    pub fn switch(&mut self, on: Value, switch: &Switch) {
        let mut target = |block| Target { label: self.label(block), weight: self.loops.weight(block) };
        let cases: Vec<(u64, Target)> =
            switch.cases.iter().map(|&(case, block)| (case, target(block))).collect();
        let default = switch.default.map(target);
        let Some(data) = switch.data else { return self.choose(cases, default, |_| on) };

        let constructors = &self.emitter.prepared.types.datas[data].constructors;
        let has_fields = |tag: u64| !constructors[tag as usize].fields.is_empty();
        let (objects, immediates): (Vec<_>, Vec<_>) =
            cases.into_iter().partition(|&(tag, _)| has_fields(tag));
        let with_fields = constructors.iter().filter(|constructor| !constructor.fields.is_empty()).count();
        let other_object = default.filter(|_| objects.len() < with_fields);
        let other_immediate = default.filter(|_| immediates.len() < constructors.len() - with_fields);
        let immediates: Vec<_> =
            immediates.into_iter().map(|(tag, target)| (immediate(tag as u32), target)).collect();
        let tag = |this: &mut Self| {
            let low_half = this.emitter.load(types::I32, on, 0);
            this.emitter.builder.ins().ushr_imm_u(low_half, i64::from(Header::TAG_SHIFT))
        };
        match (objects.as_slice(), other_object) {
            _ if immediates.is_empty() && other_immediate.is_none() => {
                self.choose(objects, other_object, tag)
            }
            ([], None) => self.choose(immediates, other_immediate, |_| on),
            // Whatever is none of the immediates is then the one kind of object, as in a list.
            (&[(_, only)], None) | (&[], Some(only)) if other_immediate.is_none_or(|other| other == only) => {
                self.choose(immediates, Some(only), |_| on)
            }
            _ => {
                let [odd, even] = [(); 2].map(|()| self.emitter.builder.create_block());
                let low_bit = self.emitter.builder.ins().band_imm_u(on, 1);
                self.emitter.builder.ins().brif(low_bit, odd, &[], even, &[]);
                self.emitter.builder.switch_to_block(odd);
                self.choose(immediates, other_immediate, |_| on);
                self.emitter.builder.switch_to_block(even);
                self.choose(objects, other_object, tag);
            }
        }
    }

    /// `key` is emitted only if there is a choice to make.
    fn choose(
        &mut self,
        mut cases: Vec<(u64, Target)>,
        default: Option<Target>,
        key: impl FnOnce(&mut Self) -> Value,
    ) {
        let Some(default) = default.or_else(|| cases.pop().map(|(_, last)| last)) else { return self.trap() };
        cases.retain(|&(_, target)| target != default);
        if cases.is_empty() {
            self.emitter.builder.ins().jump(default.label, &[]);
            return;
        }
        let key = key(self);
        let builder = &mut self.emitter.builder;
        if cases.len() > FEW {
            let mut table = cranelift::frontend::Switch::new();
            cases.into_iter().for_each(|(case, target)| table.set_entry(case.into(), target.label));
            return table.emit(builder, key, default.label);
        }
        for (index, &(case, target)) in cases.iter().enumerate() {
            let is_last = index + 1 == cases.len();
            let next = if is_last { default.label } else { builder.create_block() };
            // Cranelift lays out a branch's second target next.
            if is_last && default.weight > target.weight {
                let equal = builder.ins().icmp_imm_s(IntCC::Equal, key, case as i64);
                builder.ins().brif(equal, target.label, &[], next, &[]);
            } else {
                let differs = builder.ins().icmp_imm_s(IntCC::NotEqual, key, case as i64);
                builder.ins().brif(differs, next, &[], target.label, &[]);
            }
            if !is_last {
                builder.switch_to_block(next);
            }
        }
    }
}
