//! Why a cookie cannot be set.

pub const NO_NAME: &str = "a cookie must have a name";
pub const NO_CLIENT: &str = "only `serve` and a remote call can set a cookie: there is no client to keep it";
