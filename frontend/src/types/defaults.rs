//! What a location becomes when nothing constrains it: that of the code around its first occurrence.

use super::{Occurrence, Place, PlaceNode, Region, Ty, Types};
use crate::core::{Loc, Tier};

impl Types {
    /// The final value of a location. This settles it, and so comes after all unification.
    pub fn settle(&mut self, place: Place) -> Loc {
        let place = self.place_root(place);
        let PlaceNode::Unknown { level, first } = self.places[place] else {
            return self.location(place).map_or(Loc::Tier(Tier::Client), |(loc, _)| loc);
        };
        // If the code around it is located by this very unknown, it finds the tier of the top level.
        let (top, _) = self.regions[self.enclosing(first.region).last().unwrap_or(first.region)];
        self.places[place] = PlaceNode::Link(top);
        let mut region = Some(first.region);
        while let Some(current) = region {
            let (around, outer) = self.regions[current];
            let loc = self.settle(around);
            if self.require_place_in_scope(around, level).is_continue() {
                self.places[place] = PlaceNode::Known(loc, None);
                break;
            }
            region = outer;
        }
        self.settle(place)
    }

    pub fn settle_all(&mut self) {
        for place in self.places.keys() {
            self.settle(place);
        }
    }

    fn enclosing(&self, region: Region) -> impl Iterator<Item = Region> {
        std::iter::successors(Some(region), |&region| self.regions[region].1)
    }

    /// The one of `candidates` that would decide where this region's code runs, if any would.
    pub fn deciding_unknown(&self, mut region: Region, candidates: &[Place]) -> Option<Place> {
        let mut offset = u32::MAX;
        loop {
            let place = self.place_root(self.regions[region].0);
            match self.places[place] {
                PlaceNode::Unknown { .. } if candidates.contains(&place) => return Some(place),
                PlaceNode::Unknown { first, .. } if first.offset < offset => {
                    (region, offset) = (first.region, first.offset)
                }
                _ => return None,
            }
        }
    }

    /// Makes the unknown locations of a top-level binding's type first occur at its definition, so that
    /// their defaults do not depend on the order of the file.
    pub fn pin_defaults(&mut self, ty: Ty) {
        for place in self.unknowns(ty, 0).places {
            if let PlaceNode::Unknown { first, .. } = &mut self.places[place] {
                *first = Occurrence { offset: 0, ..*first };
            }
        }
    }
}
