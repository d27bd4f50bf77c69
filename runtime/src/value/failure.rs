//! Why a computation stopped, and where in the source.

use std::borrow::Cow;
use std::fmt;

use crate::store::StoreError;
use crate::value::refusal::Refusal;

/// In bytes, which is some hundred calls.
const LONGEST_TRACE: usize = 8 << 10;

pub type Outcome<T> = Result<T, Failure>;

/// Boxed, so that an [`Outcome`] is hardly larger than its value.
#[derive(Debug)]
pub struct Failure(Box<Details>);

#[derive(Debug)]
struct Details {
    cause: Cause,
    position: Option<Cow<'static, str>>,
    /// Whether it is the server's or the network's, as the client sees it.
    is_remote: bool,
}

#[derive(Debug)]
pub enum Cause {
    /// The program's own doing. The text may be a user's, so it is never logged.
    Program(String),
    Limit(Limit),
    /// A limit on what all steps use together, which may have room again soon.
    Overloaded(Limit),
    Refused(Refusal),
    Store(StoreError),
}

/// A limit that was passed, with the flag or variable that sets it.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub problem: &'static str,
    pub setting: &'static str,
}

impl Failure {
    /// What `fail message` does.
    #[cold]
    pub fn new(message: impl Into<String>) -> Failure {
        Cause::Program(message.into()).into()
    }

    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.cause(), Cause::Limit(_))
    }

    pub fn is_conflict(&self) -> bool {
        matches!(self.cause(), Cause::Store(StoreError::Conflict | StoreError::SchemaChanged))
    }

    /// Whether the same message may succeed later, so that the client should send it again.
    pub fn is_temporary(&self) -> bool {
        match self.cause() {
            Cause::Store(error) => error.is_temporary(),
            cause => matches!(cause, Cause::Overloaded(_)),
        }
    }

    pub fn is_remote(&self) -> bool {
        self.0.is_remote
    }

    pub fn remote(mut self) -> Failure {
        self.0.is_remote = true;
        self
    }

    /// `file:line:column`
    pub fn position(&self) -> Option<&str> {
        self.0.position.as_deref()?.lines().next()
    }

    /// Whether its calls are being noted, which only a build for `rpcc run` has the positions for.
    pub fn is_traced(&self) -> bool {
        self.0.position.as_ref().is_some_and(|position| position.contains('\n'))
    }

    /// Its position, and a line for each call that has been noted.
    pub fn position_and_calls(&self) -> Option<&str> {
        self.0.position.as_deref()
    }

    /// The same for the user, to whom a single call says no more than the position.
    pub fn origin(&self) -> Option<&str> {
        self.position_and_calls().filter(|text| text.lines().count() > 2).or(self.position())
    }

    /// Gives it a position, unless it has one from nearer its origin. It then takes only the calls that it lacks.
    pub fn or_at(mut self, position: Option<impl Into<Cow<'static, str>>>) -> Failure {
        let Some(position) = position.map(Into::into) else { return self };
        let mut lines = position.split('\n');
        let first = lines.next().unwrap_or_default();
        let known = self.0.position.get_or_insert_with(|| first.to_owned().into());
        for call in lines {
            if known.len() < LONGEST_TRACE && !known.contains(call) {
                known.to_mut().extend(["\n", call]);
            }
        }
        self
    }
}

impl From<Cause> for Failure {
    #[cold]
    fn from(cause: Cause) -> Failure {
        Failure(Box::new(Details { cause, position: None, is_remote: false }))
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Cause::Limit(limit).into()
    }
}

impl From<Refusal> for Failure {
    #[cold]
    fn from(refusal: Refusal) -> Failure {
        Cause::Refused(refusal).into()
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Failure {
        Cause::Store(error).into()
    }
}

/// The message alone, as `try` gives it.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cause() {
            Cause::Program(message) => f.write_str(message),
            Cause::Refused(refusal) => write!(f, "{refusal}"),
            Cause::Store(error) => write!(f, "{error}"),
            Cause::Limit(Limit { problem, setting }) | Cause::Overloaded(Limit { problem, setting }) => {
                write!(f, "{problem} (the limit is set by {setting})")
            }
        }
    }
}
