//! Seals: XChaCha20-Poly1305 under the keys of `RPCC_KEY`. Its nonces are long enough to be random.

use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};
use sha2::{Digest, Sha256};

use crate::codec::{self, Reader, Refusal};
use crate::library::random;
use crate::store::Time;

type KeyId = [u8; 4];
const NONCE_BYTES: usize = 24;
const TAG_BYTES: usize = 16;

/// The first seals, and all of them open.
pub struct Keys(Vec<Key>);

struct Key {
    id: KeyId,
    cipher: XChaCha20Poly1305,
    salt: [u8; 32],
}

/// A seal opens only for the purpose for which it was made.
#[derive(Clone, Copy)]
pub enum Purpose {
    Continuation,
    Function,
    Value,
    Handle,
    Cookie,
}

impl Keys {
    /// Keys of 64 hex digits, with commas between them.
    pub fn parse(text: &str) -> Option<Keys> {
        let key = |text: &str| {
            let digits: Vec<u32> =
                text.trim().chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
            let digits: [u32; 64] = digits.try_into().ok()?;
            Some(Keys::entry(std::array::from_fn(|index| {
                (digits[2 * index] * 16 + digits[2 * index + 1]) as u8
            })))
        };
        text.split(',').map(key).collect::<Option<_>>().map(Keys)
    }

    pub fn random() -> Keys {
        Keys(vec![Keys::entry(random::bytes())])
    }

    fn entry(key: [u8; 32]) -> Key {
        let digest = Sha256::new().chain_update("rpcc key id").chain_update(key).finalize();
        Key {
            id: std::array::from_fn(|index| digest[index]),
            cipher: XChaCha20Poly1305::new(&key.into()),
            salt: Sha256::new().chain_update("rpcc salt").chain_update(key).finalize().into(),
        }
    }

    /// A secret that all replicas share, so that a digest of what is sealed gives nothing away.
    pub fn salt(&self) -> &[u8; 32] {
        &self.0[0].salt
    }

    /// `context` is not in the seal, but the seal opens only with the same.
    pub fn seal(&self, purpose: Purpose, context: &[u8], expires: Time, content: &[u8]) -> Vec<u8> {
        let Key { id, cipher, .. } = &self.0[0];
        let nonce = random::bytes::<NONCE_BYTES>();
        let mut seal = [id, &expires.0.to_le_bytes()[..], &nonce, content, &[0; TAG_BYTES]].concat();
        let start = seal.len() - TAG_BYTES - content.len();
        let (content, tag) = seal[start..].split_at_mut(content.len());
        let made =
            cipher.encrypt_inout_detached(&nonce.into(), &bound(purpose, context, expires), content.into());
        tag.copy_from_slice(&made.expect("the cipher takes far more than a message"));
        seal
    }

    /// The content of a seal, and when it expires.
    pub fn open(&self, purpose: Purpose, context: &[u8], seal: &[u8]) -> Result<(Vec<u8>, Time), Refusal> {
        let mut reader = Reader(seal);
        let id: KeyId = reader.array()?;
        let expires = Time(u64::from_le_bytes(reader.array()?));
        let nonce: [u8; NONCE_BYTES] = reader.array()?;
        let (content, tag) = reader.0.split_last_chunk::<TAG_BYTES>().ok_or(Refusal::Truncated)?;
        let Key { cipher, .. } = self.0.iter().find(|key| key.id == id).ok_or(Refusal::UnknownKey)?;
        let (mut content, bound) = (content.to_vec(), bound(purpose, context, expires));
        let opened =
            cipher.decrypt_inout_detached(&nonce.into(), &bound, content.as_mut_slice().into(), tag.into());
        opened.map_err(|_| Refusal::AlteredSeal)?;
        match purpose {
            _ if Time::now() < expires => Ok((content, expires)),
            Purpose::Continuation => Err(Refusal::Expired("continuation", "--max-continuation-age")),
            _ => Err(Refusal::Expired("seal", "--max-seal-age")),
        }
    }
}

fn bound(purpose: Purpose, context: &[u8], expires: Time) -> Vec<u8> {
    [&[codec::VERSION, purpose as u8][..], &expires.0.to_le_bytes(), context].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEVER: Time = Time(u64::MAX);

    #[test]
    fn a_seal_opens_only_whole_and_as_it_was_made() {
        let keys = Keys::random();
        let seal = keys.seal(Purpose::Value, b"Int", NEVER, b"secret");
        assert_eq!(keys.open(Purpose::Value, b"Int", &seal), Ok((b"secret".to_vec(), NEVER)));
        assert!(!seal.windows(6).any(|window| window == b"secret"));
        assert_eq!(keys.open(Purpose::Function, b"Int", &seal), Err(Refusal::AlteredSeal));
        assert_eq!(keys.open(Purpose::Value, b"Bool", &seal), Err(Refusal::AlteredSeal));
        for index in 0..seal.len() {
            let mut altered = seal.clone();
            altered[index] ^= 1;
            assert!(keys.open(Purpose::Value, b"Int", &altered).is_err());
            assert!(keys.open(Purpose::Value, b"Int", &seal[..index]).is_err());
        }
        let expired = keys.seal(Purpose::Value, b"", Time(1), b"");
        assert!(matches!(keys.open(Purpose::Value, b"", &expired), Err(Refusal::Expired(..))));
    }

    /// The bytes after the nonce are from libsodium, with the layout of `docs/internals/wire.md`.
    #[test]
    fn a_seal_of_another_implementation_opens() {
        let nonce: Vec<u8> = (0..24).collect();
        let sealed =
            b"\x41\xe8\x2f\x0c\x70\x0a\x86\x36\x24\x22\xec\x56\x68\xef\xe8\x30\x67\x36\xb6\x30\x8a\xb6";
        let seal = [&b"\x46\xb1\x4b\x16"[..], &[0xff; 8], &nonce, sealed].concat();
        let keys = Keys::parse(&"0a".repeat(32)).unwrap();
        assert_eq!(keys.open(Purpose::Value, b"Int", &seal), Ok((b"secret".to_vec(), NEVER)));
    }

    #[test]
    fn the_first_key_seals_and_every_key_opens() {
        let (old, new) = ("0a".repeat(32), "F1".repeat(32));
        let [old, both, new] =
            [old.clone(), format!("{new}, {old}"), new].map(|text| Keys::parse(&text).unwrap());
        let opens = |keys: &Keys, maker: &Keys| {
            keys.open(Purpose::Value, b"", &maker.seal(Purpose::Value, b"", NEVER, b""))
        };
        assert!(opens(&both, &old).is_ok() && opens(&new, &both).is_ok());
        assert_eq!(opens(&new, &old), Err(Refusal::UnknownKey));
    }

    #[test]
    fn a_key_is_exactly_64_hex_digits() {
        for text in [String::new(), "0".repeat(63), "0".repeat(65), "g".repeat(64), "0".repeat(64) + ","] {
            assert!(Keys::parse(&text).is_none());
        }
    }
}
