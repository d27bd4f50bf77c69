//! The primitives of module `Crypto`.

use rpcc_pure::crypto;

use crate::library::random;
use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};

export!(runtime hash_password(password));
fn hash_password(_: &Context, password: &str) -> Outcome<String> {
    crypto::hash_password(password, random::bytes()).map_err(Failure::new)
}

export!(runtime verify_password(password, hash));
fn verify_password(_: &Context, password: &str, hash: &str) -> Outcome<bool> {
    Ok(crypto::verify_password(password, hash))
}

export!(runtime sha256(text));
fn sha256(_: &Context, text: &str) -> Outcome<String> {
    Ok(crypto::sha256(text))
}

export!(runtime hmac_sha256(key, message));
fn hmac_sha256<'h>(cx: &'h Context, key: &[u8], message: &[u8]) -> Outcome<Value<'h>> {
    cx.bytes(&crypto::hmac_sha256(key, message))
}
