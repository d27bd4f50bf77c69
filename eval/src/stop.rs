//! Why evaluation does not go on in the ordinary way.

pub enum Stop {
    Fail(String),
    /// A failure that on the server is the whole step's, so that `Result.attempt` lets it pass.
    Limit(String),
    /// The program calls this `foreign` item. Nothing catches that, since the real program might not fail.
    Foreign(String),
    Exit(u8),
    OutOfFuel,
    Stuck(&'static str),
}
