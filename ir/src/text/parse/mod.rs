//! Reads the complete form. It resolves names, and leaves types and dominance to the verifier.

mod declarations;
mod error;
mod function;
mod line;
mod types;

use cranelift_entity::{EntityRef, PrimaryMap};
use rpcc_abi::Tier;

use self::declarations::{Declarations, empty_module};
use self::error::Parsed;
pub use self::error::{Cause, ParseError};
use self::function::Heading;
use self::line::Line;
use super::lexer::tokens;
use crate::{FuncId, Program};

/// Gives the tier of the text's module, and a program whose other module is empty. Its descriptor has only
/// names and counts, so it can be verified, optimised and printed, but not linked.
pub fn parse(text: &str) -> Result<(Tier, Program), ParseError> {
    let lex = |(line, text)| {
        tokens(text)
            .map_err(|rest| ParseError { line, cause: Cause::NoToken(rest.chars().take(20).collect()) })
    };
    let lexed = (1..).zip(text.lines()).map(lex).collect::<Parsed<Vec<_>>>()?;
    let lines = (1..).zip(&lexed).map(|(number, tokens)| Line { number, tokens });
    let lines: Vec<Line> = lines.filter(|line| !line.tokens.is_empty()).collect();
    let tier = tier(lines.first().copied().unwrap_or(Line { number: 1, tokens: &[] }))?;

    let (mut outside, mut functions) = (Vec::new(), Vec::new());
    let mut declared = Declarations::new(tier);
    for mut line in lines.into_iter().skip(1) {
        match (Heading::read(&mut line), functions.last_mut()) {
            (Some(heading), _) => {
                declared.functions.define(&line, { line }.name()?, FuncId::new(functions.len()))?;
                functions.push(((heading, line), Vec::new()));
            }
            (None, Some((_, body))) => body.push(line),
            (None, None) => {
                outside.push(line);
                if let Some(keyword) = ["data", "enum", "class"].into_iter().find(|keyword| line.eat(keyword))
                {
                    declared.types.declare(keyword, &mut line)?;
                }
            }
        }
    }
    for mut line in outside {
        let start = line;
        match line.name().unwrap_or_default() {
            keyword @ ("type" | "data" | "enum" | "class") => declared.types.define(keyword, &mut line),
            "binding" => declared.binding(&mut line),
            "code" => declared.code(&mut line),
            "const" => declared.define_constant(&mut line),
            "init" => declared.initializer(&mut line),
            _ => Err(start.expected("a declaration")),
        }?;
        line.end()?;
    }
    let mut names = PrimaryMap::new();
    for (heading, body) in functions {
        let function = function::function(&mut declared, &mut names, heading, &body)?;
        declared.module.functions.push(function);
    }
    let (types, other) = (declared.types.finish()?, empty_module(tier.other()));
    let (client, server) =
        if tier == Tier::Client { (declared.module, other) } else { (other, declared.module) };
    Ok((tier, Program { types, names, client, server }))
}

fn tier(mut line: Line) -> Parsed<Tier> {
    line.expect("tier")?;
    let tier = Tier::BOTH.into_iter().find(|tier| line.eat(tier.name()));
    let tier = tier.ok_or_else(|| line.expected("`client` or `server`"))?;
    line.end().map(|()| tier)
}
