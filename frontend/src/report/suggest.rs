//! Finds the name that a misspelt one was meant to be.

/// Longer names are not compared, since the cost grows with the square of the length.
const LONGEST: usize = 64;

/// The candidate that is fewest edits away, if it is close enough to be a slip of the fingers.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    if wrong.len() > LONGEST {
        return None;
    }
    let allowed = (wrong.chars().count() + 1) / 3;
    let lowered = wrong.to_lowercase();
    let near = candidates
        .into_iter()
        .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= 2 * allowed);
    let scored = near.map(|name| (strsim::osa_distance(&lowered, &name.to_lowercase()), name));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, name)| name.to_owned())
}
