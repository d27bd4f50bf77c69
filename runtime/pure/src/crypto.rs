//! Digests and password hashes.

use argon2::{Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

/// A hash names its own costs, so one from a client could otherwise ask for any amount of work.
const MAX_COST_KIB: u64 = 1 << 18;

/// The error is a failure's message.
pub fn hash_password(password: &str, salt: [u8; 16]) -> Result<String, String> {
    let hash = Argon2::default().hash_password_with_salt(password.as_bytes(), &salt);
    hash.map(|hash| hash.to_string()).map_err(|error| format!("cannot hash the password: {error}"))
}

pub fn verify_password(password: &str, hash: &str) -> bool {
    let Ok(hash) = PasswordHash::new(hash) else { return false };
    Params::try_from(&hash)
        .is_ok_and(|costs| u64::from(costs.m_cost()) * u64::from(costs.t_cost()) <= MAX_COST_KIB)
        && Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
}

/// In hexadecimal.
pub fn sha256(text: &str) -> String {
    crate::bytes::to_hex(&Sha256::digest(text))
}

pub fn hmac_sha256(key: &[u8], message: &[u8]) -> [u8; 32] {
    let mac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
    mac.chain_update(message).finalize().into_bytes().into()
}

/// For the request that follows `number` others, in work that has the same `seed` whenever it is repeated.
pub fn idempotency_key(seed: &[u8], number: u64) -> [u8; 16] {
    let digest = Sha256::new().chain_update(seed).chain_update(number.to_le_bytes()).finalize();
    std::array::from_fn(|index| digest[index])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_from_libsodium_is_verified_at_its_own_costs() {
        let hash =
            "$argon2id$v=19$m=64,t=1,p=1$12gWCZj57lH6NH9CXj60qw$8KiH0ZhSO2R0Qm/kY1aordKs0M5hBHNGoi8f9VhWW+Q";
        assert!(verify_password("password", hash) && !verify_password("passwore", hash));
    }

    #[test]
    fn a_hash_with_outlandish_costs_is_refused_at_once() {
        let hash = "$argon2id$v=19$m=4000000000,t=4000000000,p=1$c29tZXNhbHQ$CTFhFdXPJO1aFaMaO6Mm5c8y7cJHAph8ArZWb2GRPPc";
        assert!(!verify_password("password", hash));
    }
}
