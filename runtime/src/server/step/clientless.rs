//! Runs a function that has no client, such as `serve` or a worker, in as many steps as `Http.send` makes of it.

use crate::codec::Identity;
use crate::machine::{Context, Returned};
use crate::server::Server;
use crate::server::outbound::Received;
use crate::server::step::Step;
use crate::server::step::message::ends_transaction;
use crate::server::step::pauses::Progress;
use crate::server::step::visit::Visit;
use crate::store::StoreError;
use crate::value::application::Pending;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::types::Type;

/// One application of such a function.
pub trait Clientless: Send + 'static {
    type Output;

    /// What a message calls the function.
    const ROLE: &str;
    /// Whether a step may run again although it may have committed. If not, such a step is a failure.
    const MAY_REPEAT: bool;

    /// The `Idempotency-Key` of the request that follows this many others.
    fn key(&self, number: u64) -> Identity;

    /// Comes first in each step after the first.
    fn check(&self, _: &Step) -> Outcome<()> {
        Ok(())
    }

    /// Takes the function's result from the operands, before the last step commits.
    fn finish(&self, cx: &Context, step: &Step) -> Outcome<Self::Output>;
}

enum Ending<T> {
    Result(T),
    /// With the continuation.
    Pause(Vec<u8>),
}

type Start<'a, C> = &'a dyn Fn(&C, &mut Context, &Step) -> Outcome<(Returned, Pending)>;

impl Server {
    /// `begin` pushes the argument and then the function, and gives the function's type.
    pub fn run_clientless<C: Clientless>(
        &'static self,
        call: C,
        visit: Option<&Visit>,
        begin: impl Fn(&C, &Context, &Step) -> Outcome<Type>,
    ) -> Outcome<Progress<C::Output>> {
        self.take_step(call, visit, 0, &|call, cx, step| {
            let mut pending = Pending { ty: begin(call, cx, step)?, arguments: 1 };
            cx.postpone_collection();
            Ok((pending.apply(cx, 0)?, pending))
        })
    }

    fn take_step<C: Clientless>(
        &'static self,
        call: C,
        visit: Option<&Visit>,
        number: u64,
        start: Start<'_, C>,
    ) -> Outcome<Progress<C::Output>> {
        let mut turn = self.machines.turn()?;
        let outcome = self.run(&mut turn, |cx, step| {
            step.visit.replace(visit.cloned());
            let ending = start(&call, cx, step).and_then(|stop| step.end(cx, &call, stop));
            Ok((step.settle(ending, C::MAY_REPEAT)?, step.outgoing.take(), step.visit.take()))
        });
        if self.options.metrics {
            self.metrics.record_step(turn.started.elapsed());
        }
        let (ending, request, visit) = outcome?;
        let (continuation, request) = match ending {
            Ending::Result(result) => return Ok(Progress::Done(result)),
            Ending::Pause(continuation) => (continuation, request.expect("a pause has its request")),
        };
        Ok(Progress::paused(request, call.key(number), move |received: Received| {
            let progress = self.take_step(call, visit.as_ref(), number + 1, &|call, cx, step| {
                call.check(step)?;
                step.resume_pause(cx, &continuation, Some(&received))
            });
            progress.map_err(|failure| match failure.is_temporary() && !C::MAY_REPEAT {
                true => {
                    StoreError::Failed(format!("an earlier step has committed, and then: {failure}")).into()
                }
                false => failure,
            })
        }))
    }
}

impl Step {
    fn end<C: Clientless>(
        &self,
        cx: &Context,
        call: &C,
        (returned, pending): (Returned, Pending),
    ) -> Outcome<Ending<C::Output>> {
        let ending = match returned {
            Returned::Value => Ending::Result(call.finish(cx, self)?),
            Returned::Call if self.is_paused() => Ending::Pause(self.save_pause(cx, pending)?),
            // The compiler cannot see into a function that comes out of a seal.
            Returned::Call => {
                return Err(
                    Failure::new(format!("{} has no client to call", C::ROLE)).or_at(cx.call_position())
                );
            }
        };
        self.save_cells(cx).map(|()| ending)
    }

    /// Commits the step, without its writes if it has failed.
    fn settle<T>(&self, outcome: Outcome<T>, may_repeat: bool) -> Outcome<T> {
        match &outcome {
            Err(failure) if ends_transaction(failure) => return outcome,
            // A failure, too, must rest on reads that are serializable.
            Err(_) => self.undo(),
            Ok(_) => {}
        }
        let must_not_repeat = !may_repeat && self.session.borrow().has_changes();
        match self.commit() {
            // No token can tell a second run whether the first has happened, so there must be none.
            Err(ref failure)
                if must_not_repeat
                    && let Cause::Store(error) = failure.cause()
                    && error.may_have_committed() =>
            {
                Err(StoreError::Failed(format!("the commit may or may not have happened: {error:#}")).into())
            }
            committed => committed.and(outcome),
        }
    }
}
