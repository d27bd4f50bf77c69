//! What each word of a script stands for: a variable, a place that declares one, or something else.
//!
//! The brackets around a word and its two neighbours decide that, so no tree is built.

use super::lexer::{Kind, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A key, a member, or no word at all.
    Fixed,
    /// A variable or a label, but also a keyword or a number, which nothing declares.
    Variable { declares: bool },
    /// The `a` of `{ a }`, which is a key too.
    Shorthand { declares: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Block,
    Class,
    /// An object, or a pattern for one.
    Object,
    Other,
}

struct Open {
    bracket: Bracket,
    /// Whether commas here separate things that declare: parameters, a pattern, or what follows `let`.
    is_binding: bool,
    /// Whether an `=` has come since the last comma.
    is_in_value: bool,
    /// How many `?` wait for their `:`.
    conditions: usize,
    /// Whether the last `:` ended a label or a `case`.
    is_after_label: bool,
    /// Whether the next `{` is that of a class.
    is_in_class_header: bool,
}

impl Open {
    fn new(bracket: Bracket, is_binding: bool) -> Open {
        Open {
            bracket,
            is_binding,
            is_in_value: false,
            conditions: 0,
            is_after_label: false,
            is_in_class_header: false,
        }
    }

    fn declares(&self) -> bool {
        self.is_binding && !self.is_in_value
    }
}

/// What may stand before a method's name.
const MODIFIERS: [&str; 5] = ["get", "set", "async", "static", "*"];

/// The words whose brackets hold no parameters, though a block follows.
const CONTROL_WORDS: [&str; 5] = ["if", "for", "await", "while", "switch"];

pub fn roles(tokens: &[Token]) -> Vec<Role> {
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    let is_arrow = |index: usize| text(index) == "=" && text(index + 1) == ">";
    let closers = closers(tokens);
    let mut stack = vec![Open::new(Bracket::Block, false)];
    let mut roles = vec![Role::Fixed; tokens.len()];
    let mut is_after_modifier = false;
    for (index, token) in tokens.iter().enumerate() {
        let (previous, next) = (text(index.wrapping_sub(1)), text(index + 1));
        let open = stack.last_mut().expect("brackets match");
        let starts_member = std::mem::take(&mut is_after_modifier)
            || match open.bracket {
                Bracket::Object => matches!(previous, "{" | ","),
                Bracket::Class => matches!(previous, "{" | ";" | "}"),
                Bracket::Block | Bracket::Other => false,
            };
        let starts_statement = open.bracket == Bracket::Block
            && (matches!(previous, "" | "{" | ";" | "}") || previous == ":" && open.is_after_label);
        match (token.kind, token.text) {
            (Kind::Word, _)
                if starts_member && open.bracket == Bracket::Object && matches!(next, "," | "}" | "=") =>
            {
                roles[index] = Role::Shorthand { declares: open.is_binding };
            }
            (Kind::Word | Kind::Punctuation, word)
                if starts_member && (token.kind == Kind::Word || word == "*") =>
            {
                is_after_modifier = MODIFIERS.contains(&word);
            }
            (Kind::Word, "const" | "let") => (open.is_binding, open.is_in_value) = (true, false),
            (Kind::Word, "of" | "in")
                if open.declares() && !matches!(previous, "(" | "," | "[" | "const" | "let") =>
            {
                open.is_binding = false;
            }
            (Kind::Word, "class") => open.is_in_class_header = true,
            (Kind::Word, word) => {
                let is_label = starts_statement && next == ":" && word != "default";
                let is_named = matches!(previous, "function" | "class") && word != "extends";
                roles[index] = Role::Variable {
                    declares: open.declares() || is_label || is_named || is_arrow(index + 1),
                };
            }
            (Kind::Punctuation, "=") => open.is_in_value = true,
            (Kind::Punctuation, ",") => open.is_in_value = false,
            (Kind::Punctuation, ";") => open.is_binding = false,
            (Kind::Punctuation, "?") if previous != "?" && !matches!(next, "?" | ".") => open.conditions += 1,
            (Kind::Punctuation, ":") => {
                open.is_after_label = open.bracket == Bracket::Block && open.conditions == 0;
                open.conditions = open.conditions.saturating_sub(1);
            }
            (Kind::Punctuation, "{") => {
                let follows_head = matches!(previous, ")" | "else" | "try" | "catch" | "finally" | "do")
                    || is_arrow(index.wrapping_sub(2));
                let opened = match std::mem::take(&mut open.is_in_class_header) {
                    true => Open::new(Bracket::Class, false),
                    false if follows_head || starts_statement => Open::new(Bracket::Block, false),
                    false => Open::new(Bracket::Object, open.declares()),
                };
                stack.push(opened);
            }
            (Kind::Punctuation, "(") => {
                let after = closers[index] + 1;
                let is_control = CONTROL_WORDS.contains(&previous) || open.is_in_class_header;
                stack.push(Open::new(Bracket::Other, is_arrow(after) || text(after) == "{" && !is_control));
            }
            (Kind::Punctuation, "[") => {
                let opened = Open::new(Bracket::Other, open.declares() && !starts_member);
                stack.push(opened);
            }
            // Any other token that changes the depth is a closing bracket, or a part of a template.
            _ => {
                stack.truncate(1 + token.depth - usize::from(token.text.ends_with("${")));
                stack.resize_with(1 + token.depth, || Open::new(Bracket::Other, false));
            }
        }
    }
    roles
}

/// For each opening bracket, the index of its partner.
fn closers(tokens: &[Token]) -> Vec<usize> {
    let (mut closers, mut open) = (vec![0; tokens.len()], Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        if token.depth > open.len() {
            open.push(index);
        } else if let Some(opener) = open.split_off(token.depth).pop() {
            closers[opener] = index;
        }
    }
    closers
}
