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
