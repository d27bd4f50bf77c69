/// Values that a client can hold and hand back, but neither read nor make. Seals of one type are interchangeable,
/// so give each purpose a type of its own. These are host functions of the server.

/// Seals a value. A seal shows as `<sealed>`, and to compare two fails.
///
///     Sealed.seal "Ada" // on the server => <sealed>
pub seal : a -server-> Sealed a = %seal;

/// The value in a seal.
///
///     Sealed.unseal (Sealed.seal "Ada") // on the server => "Ada"
pub unseal : Sealed a -server-> a = %unseal;

toBytes : Sealed a -server-> Bytes = %seal_to_bytes;
fromBytes : Bytes -server-> Option (Sealed a) = %seal_from_bytes;

/// The seal as letters, digits, `-` and `_`, which are safe in a URL or a header. The text expires as the seal does,
/// and differs each time.
///
///     do { let text = Sealed.toText (Sealed.seal "Ada"); Url.encode text == text } // on the server => True
pub toText : Sealed a -server-> String = \sealed. Bytes.toBase64Url (toBytes sealed);

/// The seal that `toText` wrote, or `None` if the text is forged, altered, expired, or a seal of another type.
///
///     Option.map Sealed.unseal (Sealed.fromText @String (Sealed.toText (Sealed.seal "Ada")))
///     // on the server => Some "Ada"
///     Sealed.fromText @Int (Sealed.toText (Sealed.seal "Ada")) // on the server => None
pub fromText : String -server-> Option (Sealed a) = \text. Option.andThen fromBytes (Bytes.fromBase64Url text);
