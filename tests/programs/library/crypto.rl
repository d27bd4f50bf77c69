// Digests match their published test vectors, and a password matches only its own hash.
check : String -server-> (Bool, Bool, Bool, Bool) = \password.
  let { hash = Crypto.hashPassword password }
    (String.startsWith "$argon2id$" hash, Crypto.verifyPassword password hash, Crypto.verifyPassword "other" hash,
     Crypto.verifyPassword password "not a hash")
  end;

main = do {
  println (Crypto.sha256 "abc");
  (check "sesame", String.length (Crypto.randomToken ()), Crypto.randomToken () == Crypto.randomToken ())
}
