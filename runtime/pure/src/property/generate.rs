//! Values at random. Most are small, and the rest lie where programs tend to go wrong.

use rpcc_abi::descriptor::DataRole;

use super::{Made, Search, constructors, item_width, simplest};
use crate::json::values::build;
use crate::json::{Form, Leaf, Model};

const MAX_SIZE: i64 = 1000;

/// About how many parts a value may have for each unit of its size.
const PARTS_PER_SIZE: usize = 4;

/// The milliseconds from 1970 to 2100.
const ERA: u64 = 4_102_444_800_000;

const EDGE_INTS: [i64; 9] = [0, 1, -1, 255, 256, i32::MAX as i64, 1 << 53, i64::MAX, i64::MIN];

/// NaN and the infinities are left out, since hardly a property holds for them.
const EDGE_FLOATS: [f64; 8] = [0.0, 1.0, -1.0, 0.1, 1e21, 1e-7, f64::MAX, f64::MIN_POSITIVE];

const AWKWARD_CHARACTERS: [char; 16] =
    [' ', '\n', '\r', '\t', '\0', '"', '\'', '\\', '<', '&', '%', 'é', 'ß', '\u{301}', '語', '😀'];

struct Generator<'m, M> {
    model: &'m M,
    /// That of SplitMix64.
    state: u64,
    size: usize,
    /// Those made so far. Some come again, since equal values would seldom meet by chance.
    ints: Vec<i64>,
    texts: Vec<String>,
}

/// The same seed and size give the same value. The size bounds most numbers, and the lengths of collections.
pub fn arbitrary<M: Model>(model: &M, ty: &M::Type, seed: i64, size: i64) -> Made<M> {
    let size = size.clamp(0, MAX_SIZE) as usize;
    let mut generator = Generator { model, state: seed as u64, size, ints: Vec::new(), texts: Vec::new() };
    generator.value(ty, size * PARTS_PER_SIZE, 0)
}

impl<M: Model> Generator<'_, M> {
    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound as u64) as usize
    }

    /// `room` is about how many parts the value may have, and `depth` how many values lie around it.
    fn value(&mut self, ty: &M::Type, room: usize, depth: usize) -> Made<M> {
        let model = self.model;
        match model.form(ty) {
            Form::Int => model.leaf(Leaf::Int(self.int())),
            Form::Float => model.leaf(Leaf::Float(self.float())),
            Form::String => model.leaf(Leaf::String(&self.text())),
            Form::Bytes => {
                let bytes: Vec<u8> = (0..self.below(self.size + 1)).map(|_| self.bits() as u8).collect();
                model.leaf(Leaf::Bytes(&bytes))
            }
            Form::Data(DataRole::Time) => {
                model.object(ty, 0, &[model.leaf(Leaf::Int((self.bits() % ERA) as i64))?])
            }
            form if let Some(width) = item_width(form) => {
                let count = self.below(self.size.min(room) + 1);
                let room = room.saturating_sub(1) / (count * width).max(1);
                let part = |index| self.value(&model.argument(ty, index % width), room, depth + 1);
                build(model, ty, 0, &(0..count * width).map(part).collect::<Result<Vec<_>, _>>()?, false)
            }
            Form::Tuple | Form::Data(_) => self.constructed(ty, room, depth),
            _ => simplest(model, ty),
        }
    }

    fn constructed(&mut self, ty: &M::Type, room: usize, depth: usize) -> Made<M> {
        /// Only a recursive type goes deeper than this. Until then any constructor may come, so that a full list
        /// does not leave only `None` for its items.
        const FREE_DEPTH: usize = 4;
        const MAX_DEPTH: usize = 200;
        let constructors = constructors(self.model, ty);
        let shallowest = Search::new(self.model).shallowest(&constructors);
        let Some(shallowest) = shallowest else { return simplest(self.model, ty) };
        let mut tag = self.below(constructors.len());
        if constructors[tag].is_empty() && room > 1 {
            // Otherwise half of all trees would be one leaf.
            tag = self.below(constructors.len());
        }
        let must_end = room == 0 && depth >= FREE_DEPTH || depth >= MAX_DEPTH;
        if must_end && !Search::new(self.model).all_fit(&constructors[tag], 0)
            || Search::new(self.model).shallowest(&constructors[tag..=tag]).is_none()
        {
            tag = shallowest;
        }
        let is_leaf =
            |ty: &&M::Type| !matches!(self.model.form(ty), Form::Tuple | Form::Array | Form::Data(_));
        let fields = &constructors[tag];
        let room = room.saturating_sub(1) / (fields.len() - fields.iter().filter(is_leaf).count()).max(1);
        let fields: Result<Vec<_>, _> =
            fields.iter().map(|field| self.value(field, room, depth + 1)).collect();
        self.model.object(ty, tag as u32, &fields?)
    }

    fn small(&mut self) -> i64 {
        self.below(2 * self.size + 1) as i64 - self.size as i64
    }

    fn int(&mut self) -> i64 {
        let number = match self.below(20) {
            0 => EDGE_INTS[self.below(EDGE_INTS.len())],
            1..5 => self.bits() as i64 >> self.below(64),
            5..8 if !self.ints.is_empty() => {
                let earlier = self.below(self.ints.len());
                self.ints[earlier].wrapping_add([0, 0, 1, -1][self.below(4)])
            }
            _ => self.small(),
        };
        self.ints.push(number);
        number
    }

    fn float(&mut self) -> f64 {
        match self.below(10) {
            0 => EDGE_FLOATS[self.below(EDGE_FLOATS.len())],
            1..4 => self.int() as f64,
            _ => self.small() as f64 + (self.bits() >> 11) as f64 / (1u64 << 53) as f64,
        }
    }

    fn text(&mut self) -> String {
        if !self.texts.is_empty() && self.below(6) == 0 {
            let earlier = self.below(self.texts.len());
            return self.texts[earlier].clone();
        }
        let longest = if self.below(2) == 0 { self.size } else { self.size.min(6) };
        let text: String = (0..self.below(longest + 1)).map(|_| self.character()).collect();
        self.texts.push(text.clone());
        text
    }

    fn character(&mut self) -> char {
        match self.below(10) {
            0 | 1 => AWKWARD_CHARACTERS[self.below(AWKWARD_CHARACTERS.len())],
            2..6 => (b' ' + self.below(95) as u8).into(),
            _ => (b'a' + self.below(26) as u8).into(),
        }
    }
}
