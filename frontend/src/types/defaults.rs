//! What a location becomes when nothing constrains it: that of the code around its first occurrence.

use super::{Location, LocationNode, Occurrence, Region, Ty, Types};
use crate::core::{Loc, Tier};

impl Types {
    /// The final value of a location. This settles it, and so comes after all unification.
    pub fn settle(&mut self, location: Location) -> Loc {
        let location = self.location_root(location);
        let LocationNode::Unknown { level, first } = self.locations[location] else {
            return self.known_loc(location).map_or(Loc::Tier(Tier::Client), |(loc, _)| loc);
        };
        // If the code around it is located by this very unknown, it finds the tier of the top level.
        let (top, _) = self.regions[self.enclosing(first.region).last().unwrap_or(first.region)];
        self.locations[location] = LocationNode::Link(top);
        let mut region = Some(first.region);
        while let Some(current) = region {
            let (around, outer) = self.regions[current];
            let loc = self.settle(around);
            if self.require_location_in_scope(around, level).is_continue() {
                self.locations[location] = LocationNode::Known(loc, None);
                break;
            }
            region = outer;
        }
        self.settle(location)
    }

    pub fn settle_all(&mut self) {
        for location in self.locations.keys() {
            self.settle(location);
        }
    }

    fn enclosing(&self, region: Region) -> impl Iterator<Item = Region> {
        std::iter::successors(Some(region), |&region| self.regions[region].1)
    }

    /// The one of `candidates` that would decide where this region's code runs, if any would.
    pub fn deciding_unknown(&self, mut region: Region, candidates: &[Location]) -> Option<Location> {
        let mut offset = u32::MAX;
        loop {
            let location = self.location_root(self.regions[region].0);
            match self.locations[location] {
                LocationNode::Unknown { .. } if candidates.contains(&location) => return Some(location),
                LocationNode::Unknown { first, .. } if first.offset < offset => {
                    (region, offset) = (first.region, first.offset)
                }
                _ => return None,
            }
        }
    }

    /// Makes the unknown locations of a top-level binding's type first occur at its definition, so that
    /// their defaults do not depend on the order of the file.
    pub fn pin_defaults(&mut self, ty: Ty) {
        for location in self.unknowns(ty, 0).locations {
            if let LocationNode::Unknown { first, .. } = &mut self.locations[location] {
                *first = Occurrence { offset: 0, ..*first };
            }
        }
    }
}
