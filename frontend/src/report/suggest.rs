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

/// What libraries call the same operation, each row in the order in which it is offered.
const SYNONYMS: &[&[&str]] = &[
    &["insert", "put", "set"],
    &["push", "add", "insert", "put"],
    &["remove", "delete"],
    &["length", "size", "len", "count"],
    &["member", "contains", "has", "includes"],
    &["each", "forEach", "iter"],
    &["foldl", "fold", "reduce"],
    &["encode", "stringify"],
    &["decode", "parse"],
];

/// As [`closest`], for a module's functions, where another library's name is a likelier mistake than a slip.
pub fn closest_member<'a>(wrong: &str, members: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let members = Vec::from_iter(members);
    let mut synonyms = SYNONYMS.iter().filter(|row| row.contains(&wrong)).flat_map(|row| row.iter());
    let synonym = synonyms.find(|name| members.contains(name));
    synonym.map(|&name| name.to_owned()).or_else(|| closest(wrong, members))
}
