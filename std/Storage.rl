/// Values that the browser keeps for this site, also after the tab is closed. A value may hold a `Sealed`, which is
/// how a page remembers a login. The user can read and change all of it. Outside a browser nothing is kept.

load : String -client-> Option a = %storage_get;

save : client: Option a -> String -> Unit = %storage_set;

/// The value under a key. It is `None` if there is none, or if that was stored with another type.
///
///     Option.withDefault "light" (Storage.get "theme") // => "light"
pub get : String -client-> Option a = \key. load key;

/// Keeps a value under a key. It fails if the browser's storage is full, at about 5 MB, or turned off.
///
///     Storage.set "draft" ("Dear Ada", 8) // => ()
pub set : client: String -> a -> Unit = \key value. save (Some value) key;

/// Forgets a key.
///
///     Storage.remove "draft" // => ()
pub remove : String -client-> Unit = \key. save (None @Unit) key;
