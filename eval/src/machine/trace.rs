//! Describes each message between the tiers, in the words of a native client's `RPCC_TRACE`.

use rpcc_abi::Tier;

use super::{Machine, Stop};
use crate::show::show;
use crate::term::{Atom, LambdaId, Program, Term};
use crate::value::{Head, Value};

/// A value is cut to this many characters, so that a message stays on one line.
const MAX_SHOWN: usize = 60;

impl Machine<'_> {
    /// Notes a message that has just arrived at this tier. A remote function comes before its arguments.
    pub(super) fn note_message(&mut self, kind: &str, values: &[Value]) -> Result<(), Stop> {
        self.traffic.round_trips += u64::from(self.tier == Tier::Server);
        if !self.options.trace {
            return Ok(());
        }
        let arrow = if self.tier == Tier::Server { "->" } else { "<-" };
        let parts: String =
            values.iter().map(|value| format!(" {}", describe(self.program, value))).collect();
        self.world.print_error(Tier::Client, &format!("[trace] {arrow} {kind}{parts}\n"))
    }
}

fn describe(program: &Program, value: &Value) -> String {
    if let Some(Head::Closure(lambda, _, _)) = value.head() {
        return name(program, lambda);
    }
    let text = show(program, value);
    let text = match text.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    };
    if text.starts_with(char::is_uppercase) && text.contains(' ') { format!("({text})") } else { text }
}

/// `f` for the function that is the top-level binding `f`, and `f.λ` for one inside it.
fn name(program: &Program, lambda: LambdaId) -> String {
    let Some((name, thunk)) = program.names.iter().find(|(_, thunk)| *thunk >= lambda) else {
        return "λ".to_owned();
    };
    let mut outer = *thunk;
    while let Term::Atom(Atom::Closure(inner)) = &program.lambdas[outer].body {
        outer = inner.lambda;
        if inner.loc.is_some() {
            break;
        }
    }
    if outer == lambda { name.clone() } else { format!("{name}.λ") }
}
