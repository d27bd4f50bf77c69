//! The primitives of module `Crypto`.

use argon2::{Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier};
use sha2::{Digest, Sha256};

use crate::machine::Context;
use crate::value::failure::{Failure, Outcome};

/// A hash names its own costs, so one from a client could otherwise ask for any amount of work.
const MAX_COST_KIB: u64 = 1 << 18;

export!(runtime hash_password(password));
fn hash_password(_: &Context, password: &str) -> Outcome<String> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.map(|hash| hash.to_string())
        .map_err(|error| Failure::new(format!("cannot hash the password: {error}")))
}

export!(runtime verify_password(password, hash));
fn verify_password(_: &Context, password: &str, hash: &str) -> Outcome<bool> {
    Ok(verify(password, hash))
}

fn verify(password: &str, hash: &str) -> bool {
    let Ok(hash) = PasswordHash::new(hash) else { return false };
    Params::try_from(&hash)
        .is_ok_and(|costs| u64::from(costs.m_cost()) * u64::from(costs.t_cost()) <= MAX_COST_KIB)
        && Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
}

export!(runtime sha256(text));
fn sha256(_: &Context, text: &str) -> Outcome<String> {
    Ok(Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_from_libsodium_is_verified_at_its_own_costs() {
        let hash =
            "$argon2id$v=19$m=64,t=1,p=1$12gWCZj57lH6NH9CXj60qw$8KiH0ZhSO2R0Qm/kY1aordKs0M5hBHNGoi8f9VhWW+Q";
        assert!(verify("password", hash) && !verify("passwore", hash));
    }

    #[test]
    fn a_hash_with_outlandish_costs_is_refused_at_once() {
        let hash = "$argon2id$v=19$m=4000000000,t=4000000000,p=1$c29tZXNhbHQ$CTFhFdXPJO1aFaMaO6Mm5c8y7cJHAph8ArZWb2GRPPc";
        assert!(!verify("password", hash));
    }
}
