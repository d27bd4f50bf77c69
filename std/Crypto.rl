/// Passwords, tokens and digests. These are host functions.

/// The password's Argon2id hash with a fresh salt, as a text that also holds the salt and the costs.
///
///     String.take 10 (Crypto.hashPassword "sesame") // on the server => "$argon2id$"
pub hashPassword : String -> String = %hash_password;

/// `verifyPassword password hash` says whether `hashPassword` made the hash from this password. A hash
/// whose memory times its passes is over 256 MiB matches nothing.
///
///     Crypto.verifyPassword "sesame" (Crypto.hashPassword "sesame") // on the server => True
pub verifyPassword : String -> String -> Bool = %verify_password;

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
