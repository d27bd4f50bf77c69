//! The content security policy of a page, and what `--csp` adds to it.

use std::fmt;

/// Only our own script and style sheet run, and the script talks only to us. Images may come from anywhere safe.
const STRICT: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src 'self' data: https:; font-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// The other directives that list sources, each with the one that a browser goes by while it is absent.
const FALLBACKS: [(&str, &str); 10] = [
    ("child-src", "default-src"),
    ("frame-src", "child-src"),
    ("manifest-src", "default-src"),
    ("media-src", "default-src"),
    ("object-src", "default-src"),
    ("script-src-attr", "script-src"),
    ("script-src-elem", "script-src"),
    ("style-src-attr", "style-src"),
    ("style-src-elem", "style-src"),
    ("worker-src", "script-src"),
];

/// Directives, each with its sources. One without any allows nothing.
#[derive(Clone, Debug)]
pub struct Policy(Vec<(String, Vec<String>)>);

#[derive(Debug, PartialEq)]
pub enum PolicyError {
    UnknownDirective(String),
    NoSource(String),
    BadSource(String),
    Unquoted(String),
}

impl fmt::Display for PolicyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownDirective(name) => {
                write!(f, "`{name}` is not a directive with sources, such as connect-src")
            }
            Self::NoSource(name) => write!(f, "name what to allow, as in \"{name} https://example.com\""),
            Self::BadSource(source) => write!(f, "{source:?} is not a source; put spaces between sources"),
            Self::Unquoted(source) => {
                write!(f, "write `{source}` in single quotes, or a browser takes it for a host")
            }
        }
    }
}

impl std::error::Error for PolicyError {}

fn directives(text: &str) -> Vec<(String, Vec<String>)> {
    let directive = |text: &str| {
        let mut words = text.split_ascii_whitespace();
        let name = words.next()?.to_ascii_lowercase();
        Some((name, words.filter(|&source| source != "'none'").map(str::to_owned).collect()))
    };
    text.split(';').filter_map(directive).collect()
}

/// Reads the value of `--csp`, which is written as a policy is.
pub fn parse_policy(text: &str) -> Result<Policy, PolicyError> {
    let (given, strict) = (directives(text), directives(STRICT));
    for (name, sources) in &given {
        let mut known = strict.iter().map(|(known, _)| known.as_str()).chain(FALLBACKS.map(|pair| pair.0));
        known.find(|known| known == name).ok_or_else(|| PolicyError::UnknownDirective(name.clone()))?;
        sources.first().ok_or_else(|| PolicyError::NoSource(name.clone()))?;
        for source in sources {
            if source.bytes().any(|byte| !byte.is_ascii_graphic() || byte == b',') {
                return Err(PolicyError::BadSource(source.clone()));
            } else if source == "self" || source == "none" || source.starts_with("unsafe-") {
                return Err(PolicyError::Unquoted(source.clone()));
            }
        }
    }
    Ok(Policy(given))
}

impl Policy {
    /// The strict policy, which allows these too.
    pub fn widened_by(additions: &[Policy]) -> Policy {
        let mut policy = Policy(directives(STRICT));
        let mut additions: Vec<_> = additions.iter().flat_map(|addition| &addition.0).collect();
        // A directive that is added starts from its fallback, so that must be complete.
        additions.sort_by_key(|(name, _)| {
            (name != "default-src", FALLBACKS.iter().position(|pair| pair.0 == name))
        });
        for (name, sources) in additions {
            let mut allowed = policy.sources(name);
            allowed.extend(
                sources.iter().filter(|source| !allowed.contains(source)).cloned().collect::<Vec<_>>(),
            );
            match policy.0.iter_mut().find(|(other, _)| other == name) {
                Some(directive) => directive.1 = allowed,
                None => policy.0.push((name.clone(), allowed)),
            }
        }
        policy
    }

    fn sources(&self, name: &str) -> Vec<String> {
        let own = self.0.iter().find(|(other, _)| other == name).map(|(_, sources)| sources.clone());
        let fallback = || FALLBACKS.iter().find(|pair| pair.0 == name).map(|pair| self.sources(pair.1));
        own.or_else(fallback).unwrap_or_default()
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |(name, sources): &(String, Vec<String>)| match sources[..] {
            [] => format!("{name} 'none'"),
            _ => format!("{name} {}", sources.join(" ")),
        };
        f.write_str(&self.0.iter().map(written).collect::<Vec<_>>().join("; "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn widened(flags: &[&str]) -> String {
        Policy::widened_by(&flags.iter().map(|flag| parse_policy(flag).unwrap()).collect::<Vec<_>>())
            .to_string()
    }

    #[test]
    fn a_flag_only_ever_adds_to_what_is_allowed() {
        assert_eq!(widened(&[]), STRICT);
        let policy =
            widened(&["style-src-elem b; Connect-Src 'self' a;", "frame-ancestors c", "style-src d"]);
        for part in ["connect-src 'self' a;", "frame-ancestors c;", "style-src-elem 'self' d b"] {
            assert!(policy.contains(part), "{policy}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        let error = |text| parse_policy(text).unwrap_err();
        assert_eq!(error("https://a.test"), PolicyError::UnknownDirective("https://a.test".into()));
        assert_eq!(error("img-src"), PolicyError::NoSource("img-src".into()));
        assert_eq!(error("img-src a,b"), PolicyError::BadSource("a,b".into()));
        assert_eq!(error("img-src a\0"), PolicyError::BadSource("a\0".into()));
        assert_eq!(error("font-src self"), PolicyError::Unquoted("self".into()));
    }
}
