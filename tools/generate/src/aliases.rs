//! Type aliases. They are put into the finished text, so a program exists both with and without them.

use crate::scope::Generator;
use crate::types::{Binder, Type, join};

const MAX_ALIASES: usize = 4;

/// The types to name, largest first, so that one alias can be written with another.
pub fn choose(generator: &mut Generator) -> Vec<Type> {
    let mut candidates = std::mem::take(&mut generator.written);
    candidates.retain(|ty| ty.to_string().starts_with('('));
    let count = generator.choices.below(MAX_ALIASES);
    let mut chosen: Vec<Type> = (0..count).filter_map(|_| generator.choices.try_pick(&candidates)).collect();
    let favourites = generator.favourites.iter().map(|favourite| favourite.ty.clone());
    chosen.extend(favourites.filter(|_| generator.choices.one_in(2)));
    chosen.sort_by_key(|ty| std::cmp::Reverse(ty.to_string().len()));
    chosen
}

/// Writes each mention of these types as an alias, whose parameters are the type's free variables.
pub fn abbreviate(types: &[Type], main: &mut String, mut module: Option<&mut String>) {
    for (index, ty) in types.iter().enumerate() {
        let (locs, vars): (Vec<_>, Vec<_>) =
            ty.free_variables().into_iter().partition(|binder| matches!(binder, Binder::Loc(..)));
        let locs = join(locs.iter().map(|binder| format!("l{}", binder.number())), " ");
        let locs = if locs.is_empty() { locs } else { format!(" {{{locs}}}") };
        let header =
            format!("A{index}{locs}{}", join(vars.iter().map(|var| format!(" {}", var.variable())), ""));
        let (expansion, mention) = (ty.to_string(), format!("({header})"));
        let is_in_main = main.contains(&expansion);
        *main = main.replace(&expansion, &mention);
        match &mut module {
            Some(module) if module.contains(&expansion) => {
                **module =
                    format!("pub type {header} = {expansion};\n") + &module.replace(&expansion, &mention);
            }
            _ if is_in_main => *main += &format!("type {header} = {expansion};\n"),
            _ => {}
        }
    }
}
