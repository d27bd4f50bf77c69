//! The values that are a step simpler than a given one, the boldest steps first.
//!
//! They are numbered, and only the one that is asked for is built. No chain of steps is endless.

use std::cmp::Ordering;
use std::ops::Range;

use rpcc_abi::descriptor::DataRole;

use super::{Made, constructors, item_width, simplest};
use crate::json::values::build;
use crate::json::{Form, Leaf, Model, Typed, maps};

type Found<M> = Result<Option<<M as Model>::Value>, <M as Model>::Failure>;

/// Equal parts also shrink together, in a value of at most this many parts.
const MOST_TWINS: usize = 8;

struct Shrinker<'m, M> {
    model: &'m M,
    /// How many more candidates come before the wanted one.
    ahead: usize,
}

pub fn shrink<M: Model>(model: &M, ty: &M::Type, value: &M::Value, index: i64) -> Found<M> {
    Shrinker { model, ahead: index.max(0) as usize }.find(ty, value)
}

impl<M: Model> Shrinker<'_, M> {
    /// Counts these candidates off, and gives the wanted one if it is among them.
    fn pick<T>(&mut self, candidates: impl IntoIterator<Item = T>) -> Option<T> {
        candidates.into_iter().find(|_| self.ahead.checked_sub(1).map(|ahead| self.ahead = ahead).is_none())
    }

    fn find(&mut self, ty: &M::Type, value: &M::Value) -> Found<M> {
        let model = self.model;
        model.check(0)?;
        let made = match model.read(model.form(ty), value) {
            Some(Leaf::Unit) => None,
            Some(Leaf::Int(number)) => self.pick(ints(number)).map(|number| model.leaf(Leaf::Int(number))),
            Some(Leaf::Float(number)) => {
                self.pick(floats(number)).map(|number| model.leaf(Leaf::Float(number)))
            }
            Some(Leaf::String(text)) => {
                let simpler = self.sequence(text.chars().collect(), characters);
                simpler.map(|text| model.leaf(Leaf::String(&String::from_iter(text))))
            }
            Some(Leaf::Bytes(bytes)) => {
                let smaller = |byte: u8| ints(byte.into()).map(|byte| byte as u8).collect();
                self.sequence(bytes.to_vec(), smaller).map(|bytes| model.leaf(Leaf::Bytes(&bytes)))
            }
            None => return self.composite(ty, value),
        };
        made.transpose()
    }

    fn sequence<T: Copy>(&mut self, mut items: Vec<T>, simpler: impl Fn(T) -> Vec<T>) -> Option<Vec<T>> {
        if let Some(run) = self.pick(runs(items.len())) {
            items.drain(run);
            return Some(items);
        }
        let changes = |(index, &item)| simpler(item).into_iter().map(move |item| (index, item));
        let (index, item) = self.pick(items.iter().enumerate().flat_map(changes))?;
        items[index] = item;
        Some(items)
    }

    fn composite(&mut self, ty: &M::Type, value: &M::Value) -> Found<M> {
        let (model, parts) = (self.model, parts(self.model, ty, value)?);
        let mut values: Vec<M::Value> = parts.iter().map(|part| part.0.clone()).collect();
        let width = item_width(model.form(ty));
        let tag =
            if matches!(model.form(ty), Form::Data(_)) && width.is_none() { model.tag(value) } else { 0 };
        if let Some(width) = width {
            if let Some(run) = self.pick(runs(parts.len() / width)) {
                values.drain(run.start * width..run.end * width);
                return build(model, ty, tag, &values, false).map(Some);
            }
        } else if let Some(other) = self.replacement(ty, value, tag, &parts)? {
            return Ok(Some(other));
        }
        for (index, (part, part_type)) in parts.iter().enumerate() {
            let mut twins = vec![index];
            for (later, (other, other_type)) in parts.iter().enumerate().skip(index + 1) {
                if parts.len() > MOST_TWINS {
                    break;
                }
                if model.is_same(part_type, other_type) && model.compare(part_type, part, other)?.is_eq() {
                    twins.push(later);
                }
            }
            for places in [&twins[..], &twins[..1]].into_iter().skip(usize::from(twins.len() == 1)) {
                if let Some(simpler) = self.find(part_type, part)? {
                    places.iter().for_each(|&place| values[place] = simpler.clone());
                    return build(model, ty, tag, &values, false).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// The simplest value, a simpler constructor, or a value of the same type from inside this one.
    fn replacement(&mut self, ty: &M::Type, value: &M::Value, tag: u32, parts: &[Typed<M>]) -> Found<M> {
        let (model, least) = (self.model, simplest(self.model, ty)?);
        if model.compare(ty, &least, value)? == Ordering::Equal {
            return Ok(None);
        }
        if self.pick([()]).is_some() {
            return Ok(Some(least));
        }
        let constructors = (0..).zip(constructors(model, ty));
        let bare =
            constructors.filter(|(other, fields)| fields.is_empty() && (*other < tag || !parts.is_empty()));
        if let Some((tag, _)) = self.pick(bare) {
            let made: Made<M> = model.object(ty, tag, &[]);
            return made.map(Some);
        }
        let (mut pending, mut inside) = (parts.to_vec(), Vec::new());
        while let Some((part, part_type)) = pending.pop() {
            if model.is_same(&part_type, ty) {
                inside.push(part);
            } else {
                pending.extend(self::parts(model, &part_type, &part)?);
            }
        }
        Ok(self.pick(inside.into_iter().rev()))
    }
}

/// The fields of a tuple or a constructor, or the items of a collection.
fn parts<M: Model>(model: &M, ty: &M::Type, value: &M::Value) -> Result<Vec<Typed<M>>, M::Failure> {
    Ok(match model.form(ty) {
        Form::Data(DataRole::List) => {
            let cells = std::iter::successors(model.uncons(value), |(_, rest)| model.uncons(rest));
            cells.map(|(item, _)| (item, model.argument(ty, 0))).collect()
        }
        Form::Data(DataRole::Map) => maps::entries(model, (value.clone(), ty.clone()))?.concat(),
        Form::Data(DataRole::Set) => match model.part(ty, value, 0) {
            Some(map) => maps::entries(model, map)?.into_iter().map(|[item, _]| item).collect(),
            None => Vec::new(),
        },
        Form::Tuple | Form::Array | Form::Data(_) => model.parts(ty, value).map(Into::into).collect(),
        _ => Vec::new(),
    })
}

/// What to take out of a sequence: all of it, each half, each quarter, and so on down to each item.
fn runs(length: usize) -> impl Iterator<Item = Range<usize>> {
    let widths = std::iter::successors(Some(length), |width| Some(width / 2)).take_while(|&width| width > 0);
    widths.flat_map(move |width| (0..length / width).map(move |run| run * width..(run + 1) * width))
}

/// Zero, the positive number, and then numbers ever nearer to this one.
fn ints(number: i64) -> impl Iterator<Item = i64> {
    let mut steps = std::iter::successors(Some(number), |step| Some(step / 2)).take_while(|&step| step != 0);
    let zero = steps.next().map(|_| 0);
    let positive = number.checked_neg().filter(|&positive| positive > 0);
    zero.into_iter().chain(positive).chain(steps.map(move |step| number - step))
}

/// A whole number shrinks as an `Int` does, and any other loses digits.
fn floats(number: f64) -> Vec<f64> {
    const EXACT: f64 = (1u64 << 53) as f64;
    if !number.is_finite() || number.abs() >= EXACT {
        return vec![0.0, EXACT.copysign(number) / 2.0];
    }
    if number.fract() == 0.0 {
        return ints(number as i64).map(|number| number as f64).collect();
    }
    let digits = |number: f64| number.to_string().len();
    let rounded = (1..16).filter_map(|places| format!("{number:.places$}").parse().ok());
    let shorter = rounded.filter(|&rounded: &f64| digits(rounded) < digits(number));
    let (whole, fraction) = (number.trunc(), number.fract());
    let nearer =
        ints(whole as i64).map(|whole| whole as f64 + fraction).filter(|near| near.abs() < number.abs());
    [0.0, number.floor() + 0.0, number.ceil() + 0.0].into_iter().chain(shorter).chain(nearer).collect()
}

fn characters(character: char) -> Vec<char> {
    "abcA0 ".chars().take_while(|&plain| plain != character).collect()
}
