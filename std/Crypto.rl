/// Passwords, tokens and digests. All but `equal` are host functions.

// # Passwords

/// The password's Argon2id hash with a fresh salt, as a text that also holds the salt and the costs.
///
///     String.take 10 (Crypto.hashPassword "sesame") // on the server => "$argon2id$"
pub hashPassword : String -> String = %hash_password;

/// `verifyPassword password hash` says whether `hashPassword` made the hash from this password. A hash
/// whose memory times its passes is over 256 MiB matches nothing.
///
///     Crypto.verifyPassword "sesame" (Crypto.hashPassword "sesame") // on the server => True
pub verifyPassword : String -> String -> Bool = %verify_password;

// # Tokens and digests

randomBits : Unit -> Int = %sys_random;

/// 256 random bits from the system's secure source, as 64 hex digits.
///
///     String.length (Crypto.randomToken ()) // => 64
pub randomToken : Unit -> String = \_.
  String.concat (List.initialize 4 (\_. String.padLeft 16 "0" (Int.toHex (randomBits ()))));

/// The SHA-256 digest of the text's UTF-8, as 64 hex digits.
///
///     String.take 16 (Crypto.sha256 "abc") // => "ba7816bf8f01cfea"
pub sha256 : String -> String = %sha256;

/// `hmacSha256 key message` is the message's authentication code (RFC 2104), of 32 bytes. Check a code with `equal`.
///
///     Crypto.hmacSha256 (Bytes.fromString "Jefe") (Bytes.fromString "what do ya want for nothing?")
///       |> Bytes.take 8 |> Bytes.toHex // => "5bdcc146bf60754e"
pub hmacSha256 : Bytes -> Bytes -> Bytes = %hmac_sha256;

/// As `==`, in a time that depends on the lengths alone. `==` stops at the first difference, so its time would tell a
/// stranger how much of a guess is right.
///
///     Crypto.equal (Bytes.fromString "secret") (Bytes.fromString "secreT") // => False
pub equal : Bytes -> Bytes -> Bool = \one other.
  Bytes.length one == Bytes.length other and differingBits 0 (Bytes.length one - 1) one other == 0;

differingBits : Int -> Int -> Bytes -> Bytes -> Int = \bits index one other.
  if index < 0 then bits
  else differingBits (Int.bitOr bits (Int.bitXor (Bytes.at index one) (Bytes.at index other))) (index - 1) one other;
