//! One batch of a pass: some rows of a store, each through the migration's function and into the indexes.

use std::time::{Duration, Instant};

use rpcc_abi::object::reference;

use super::plan::{Migration, Pass};
use super::rows::{self, Pace};
use crate::machine::{Context, Root, Value};
use crate::server::Server;
use crate::server::state::catalog::Progress;
use crate::server::step::Step;
use crate::value::failure::{Cause, Failure, Outcome};

/// A batch ends early after this long, so that other servers see that the work moves.
const LONGEST: Duration = Duration::from_millis(500);

impl Server {
    /// Returns the progress after it, or `None` if the database has a progress other than `before`.
    pub(super) fn write_batch(
        &'static self,
        pass: &Pass<'_>,
        before: &Progress,
        pace: &mut Pace,
    ) -> Outcome<Option<Progress>> {
        // While the progress stands, so does the fence. The rows cannot change, and need not be in the transaction.
        let batch = self.state.read(|transaction| pace.read(transaction, pass.store.name, &before.next))?;
        let after = self.run_alone(|cx, step| {
            if !step.has_progress(before)? {
                return Ok(None);
            }
            let function = pass.migration.as_ref().map(|migration| migration.function(cx)).transpose()?;
            let (started, mut after) = (Instant::now(), before.clone());
            for (key, row) in &batch {
                match pass.migration.as_ref().zip(function) {
                    Some((migration, function)) => migration.convert(cx, step, pass, function, (key, row)),
                    None => pass.destination.add_entries(cx, step, key, row),
                }
                .map_err(|failure| pass.blame(cx, failure, (key, row)))?;
                after.rows += 1;
                after.next = [key, &[0][..]].concat();
                if started.elapsed() > LONGEST {
                    break;
                }
            }
            if batch.is_empty() {
                (after.pass, after.rows, after.next) = (before.pass + 1, 0, Vec::new());
            }
            step.set_progress(&after);
            Ok(Some(after))
        })?;
        pace.adapt(after.as_ref().map_or(0, |after| after.rows.saturating_sub(before.rows) as usize).max(8));
        Ok(after)
    }
}

impl Pass<'_> {
    /// Says at which row the program has failed.
    fn blame(&self, cx: &mut Context, failure: Failure, row: (&[u8], &[u8])) -> Failure {
        if !matches!(failure.cause(), Cause::Program(_) | Cause::Limit(_)) {
            return failure;
        }
        let arguments = self.migration.as_ref().map_or(&self.store.arguments, |item| &item.arguments);
        let place = rows::show_place(cx, self.store.name, arguments, row);
        Failure::new(format!("{} failed{place}: {failure}", self.title()))
            .or_at(failure.position().map(str::to_owned))
    }
}

impl Migration {
    fn function(&self, cx: &mut Context) -> Outcome<Root> {
        cx.push(Value::UNIT);
        cx.push(cx.program().compiled.initializer(self.global));
        cx.apply(true)?;
        Ok(cx.keep(cx.pop()))
    }

    /// The rule for pure functions has ruled out any call to the client.
    fn convert(
        &self,
        cx: &mut Context,
        step: &Step,
        Pass { store, destination, .. }: &Pass<'_>,
        function: Root,
        row: (&[u8], &[u8]),
    ) -> Outcome<()> {
        rows::make_room(cx)?;
        let (key, old) = rows::decode(cx, store.name, &self.arguments, row)?;
        let (is_reference, is_table) = (key.is_none(), key.is_some() && !store.is_managed);
        // A job keeps its key, which waits below the function's argument.
        let old = if self.takes_reference { cx.reference(0, 0, old)? } else { old };
        let operands = if is_table { [Some(old), key] } else { [key, Some(old)] };
        operands.into_iter().flatten().for_each(|operand| cx.push(operand));
        cx.push(cx.kept(function));
        if is_table {
            cx.apply(true)?;
        }
        cx.apply(!is_reference || self.gives_reference || cx.program().is_boxed(store.arguments[0]))?;

        let result = cx.pop();
        let (key, value) = match store.is_managed.then(|| cx.pop()) {
            _ if self.gives_reference => (None, result.slot(reference::VALUE)),
            _ if is_reference => (None, result),
            _ if !result.is_object() => return Ok(()),
            Some(ticket) => (Some(ticket), result.slot(0)),
            None => {
                let boxed = store.arguments.iter().map(|&ty| cx.program().is_boxed(ty));
                let mut parts = rpcc_abi::object::slots(boxed).map(|slot| result.slot(0).slot(slot));
                (parts.next(), parts.next().expect("a row is a pair"))
            }
        };
        let repeated = |key| Failure::new(format!("its new key {key} is that of another row too"));
        let (stored_key, row) = destination.add_row(cx, step, key, value, repeated)?;
        destination.add_entries(cx, step, &stored_key, &row)
    }
}
