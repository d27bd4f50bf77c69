//! What a feature answers with when it cannot do what is asked.

/// A request that is understood but cannot be carried out, with the reason for the user.
pub struct RequestError(pub String);
