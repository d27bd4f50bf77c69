//! Typed indices, for this crate and the passes after it.

/// Declares keys for the maps of `cranelift_entity`, on which the calling crate must depend. An id prints as
/// its prefix and its number.
///
/// ```
/// rpcc_frontend::ids! {
///     /// A run of code with one way in.
///     pub BlockId "block",
/// }
/// assert_eq!(BlockId::from_u32(7).to_string(), "block7");
/// ```
#[macro_export]
macro_rules! ids {
    ($($(#[$attribute:meta])* $visibility:vis $name:ident $prefix:literal),* $(,)?) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);
        ::cranelift_entity::entity_impl!($name, $prefix);
    )*};
}
