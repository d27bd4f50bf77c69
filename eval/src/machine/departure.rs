//! What may not leave the server: a store that the client would see, and a host function that no lambda of the
//! user's holds. A polymorphic value leaves as those of its instances that the program uses.

use std::rc::Rc;

use rpcc_abi::Tier;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Stop;
use crate::Unsealed;
use crate::term::{Atom, Author, Global, Lambda, Program, Term, Var};
use crate::value::{Head, Value};

pub fn is_server_host_function(program: &Program, head: Head) -> bool {
    matches!(head, Head::Closure(lambda, Some(Tier::Server), _) if program.lambdas[lambda].author == Author::Host)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Inside {
    seal: bool,
    /// Directly in a product, whose components may be instances that nothing uses.
    product: bool,
}

struct Search<'a> {
    program: &'a Program,
    unsealed: &'a Unsealed,
    pending: Vec<(&'a Value, Inside)>,
}

pub fn check(program: &Program, unsealed: &Unsealed, message: &[Value]) -> Result<(), Stop> {
    let pending = message.iter().map(|value| (value, Inside { seal: false, product: false })).collect();
    let (mut search, mut seen) = (Search { program, unsealed, pending }, FxHashSet::default());
    while let Some((value, inside)) = search.pending.pop() {
        if seen.insert((value.address(), inside)) {
            search.value(value, inside)?;
        }
    }
    Ok(())
}

fn host_function() -> Stop {
    Stop::Limit("a host function may not leave the server: wrap it in a server function".to_owned())
}

impl<'a> Search<'a> {
    fn is_made_for(&self, lambda: &Lambda, tier: Tier) -> bool {
        lambda.span.is_some_and(|span| self.unsealed.contains_key(&(span, tier)))
    }

    /// Adds what a closure for the client holds, but for the variables that only unused instances name.
    fn captures(&mut self, lambda: &Lambda, values: impl Iterator<Item = Option<&'a Value>>, inside: Inside) {
        let needed = lambda.span.and_then(|span| self.unsealed.get(&(span, Tier::Client)));
        for (name, value) in lambda.captures.iter().zip(values) {
            if needed.zip(name.as_ref()).is_none_or(|(needed, name)| needed.contains(name)) {
                self.pending.extend(value.map(|value| (value, Inside { product: false, ..inside })));
            }
        }
    }

    fn value(&mut self, value: &'a Value, mut inside: Inside) -> Result<(), Stop> {
        let is_store =
            matches!(value, Value::Table(_)) || matches!(value, Value::Ref(cell) if cell.stored.get());
        if is_store && !inside.seal {
            return Err(Stop::Limit("a store may not leave the server".to_owned()));
        }
        let (function, arguments) = match value.fields() {
            [function, arguments @ ..] if value.head() == Some(Head::Partial) => (function, arguments),
            _ => (value, &[][..]),
        };
        match function.head() {
            Some(Head::Sealed) => return Ok(()),
            Some(Head::Product) => inside.product = true,
            Some(Head::Closure(lambda, None, _)) => {
                let captures = function.fields().iter().map(Some).collect();
                return self.abstraction(&self.program.lambdas[lambda].body, captures, inside);
            }
            Some(Head::Closure(lambda, Some(tier), _)) => {
                let lambda = &self.program.lambdas[lambda];
                match (tier, lambda.author) {
                    (Tier::Server, Author::User) => return Ok(()),
                    (Tier::Server, Author::Library) => inside.seal = true,
                    _ if inside.product && !self.is_made_for(lambda, tier) => return Ok(()),
                    (Tier::Server, Author::Host) => return Err(host_function()),
                    (Tier::Client, _) => {
                        self.captures(lambda, function.fields().iter().map(Some), inside);
                        inside.product = false;
                        self.pending.extend(arguments.iter().map(|argument| (argument, inside)));
                        return Ok(());
                    }
                }
                inside.product = false;
            }
            _ => {}
        }
        self.pending.extend(value.fields().iter().map(|field| (field, inside)));
        Ok(())
    }

    /// Searches the value that `body` writes out, without instantiating it.
    fn abstraction(
        &mut self,
        body: &'a Term,
        captures: Rc<[Option<&'a Value>]>,
        inside: Inside,
    ) -> Result<(), Stop> {
        let (mut work, mut constants) = (vec![(body, captures)], FxHashSet::default());
        while let Some((term, captures)) = work.pop() {
            let held = |var: &Var| if let Var::Captured(index) = *var { captures[index] } else { None };
            match term {
                Term::Atom(Atom::Var(var)) => self.pending.extend(held(var).map(|value| (value, inside))),
                Term::Atom(Atom::Closure(closure)) => {
                    let (lambda, inner) =
                        (&self.program.lambdas[closure.lambda], closure.captures.iter().map(held));
                    if closure.loc.is_none() {
                        work.push((&lambda.body, inner.collect()));
                    } else if self.is_made_for(lambda, Tier::Server) {
                        return Err(host_function());
                    } else if self.is_made_for(lambda, Tier::Client) {
                        self.captures(lambda, inner, inside);
                    }
                }
                Term::Global(global) if let Global::Constant(thunk) = self.program.globals[*global] => {
                    work.extend(
                        constants.insert(thunk).then(|| (&self.program.lambdas[thunk].body, Rc::default())),
                    );
                }
                Term::Operation(operation) => {
                    work.extend(operation.operands.iter().map(|term| (term, captures.clone())))
                }
                Term::Block(block) => {
                    let terms = block.bindings.iter().map(|binding| &binding.value).chain([&*block.result]);
                    work.extend(terms.map(|term| (term, captures.clone())));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// A server function leaves under a seal, so a constructor that is one can from then on run only on the server.
pub fn seal_constructors(message: &mut [Value]) {
    let mut copies: FxHashMap<usize, Value> = FxHashMap::default();
    let copy_of = |copies: &FxHashMap<usize, Value>, value: &Value| {
        value.address().and_then(|address| copies.get(&address)).unwrap_or(value).clone()
    };
    let mut pending: Vec<(&Value, bool)> = message.iter().map(|value| (value, false)).collect();
    while let Some((value, has_fields)) = pending.pop() {
        let Some((head, address)) = value.head().zip(value.address()) else { continue };
        if has_fields {
            let head = match head {
                Head::Closure(lambda, tier @ Some(Tier::Server), _) => Head::Closure(lambda, tier, false),
                other => other,
            };
            let fields = value.fields().iter().map(|field| copy_of(&copies, field)).collect();
            copies.insert(address, Value::object(head, fields));
        } else if !copies.contains_key(&address) {
            pending.push((value, true));
            pending.extend(value.fields().iter().map(|field| (field, false)));
        }
    }
    message.iter_mut().for_each(|value| *value = copy_of(&copies, value));
}
