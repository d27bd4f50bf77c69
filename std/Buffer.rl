/// Builds a text piece by piece, in time that grows with its length. To do that with `++` copies the text at each step.
///
/// A buffer means what a `Ref {l}` to its text means. It lives at `l`, and on the other tier it is a handle, where
/// each function of this module is one remote call.

/// A buffer that lives at `l`.
pub opaque data Buffer {l} = Buffer (Ref {l} Pieces);

// All other values come from primitives, in a layout of each back end's own. So nothing may match on this type.
data Pieces = NoPieces;

holding : {l}. Pieces -l-> Buffer {l} = %ref_new;
pieces : {l}. Buffer {l} -l-> Pieces = %ref_get;
edit : {l}. Buffer {l} -l-> Pieces = %ref_edit;
replace : {l}. Buffer {l} -l-> Pieces -l-> Unit = %ref_set;

withText : String -> Pieces -> Pieces = %buffer_add;
withCode : Int -> Pieces -> Pieces = %buffer_add_code;
size : Pieces -> Int = %buffer_size;
joined : Pieces -> String = %buffer_text;

// # Building a text

/// A buffer with no text.
///
///     Buffer.toString (Buffer.empty ()) // => ""
pub empty : {l}. Unit -l-> Buffer {l} = \_. holding NoPieces;

/// Adds a text at the end.
///
///     do { let b = Buffer.empty (); Buffer.add "tea" b; Buffer.add "pot" b; Buffer.toString b } // => "teapot"
pub add : {l}. String -l-> Buffer {l} -l-> Unit = \text buffer. replace buffer (withText text (edit buffer));

/// Adds a text and a line end.
///
///     do { let b = Buffer.empty (); Buffer.addLine "one" b; Buffer.toString b } // => "one\n"
pub addLine : {l}. String -l-> Buffer {l} -l-> Unit = \text buffer. do { add text buffer; add "\n" buffer };

/// Adds the character with this code point, as `String.fromCodes` reads it.
///
///     do { let b = Buffer.empty (); Buffer.addCode 'a' b; Buffer.toString b } // => "a"
pub addCode : {l}. Int -l-> Buffer {l} -l-> Unit = \code buffer. replace buffer (withCode code (edit buffer));

/// Removes all the text.
///
///     do { let b = Buffer.empty (); Buffer.add "a" b; Buffer.clear b; Buffer.toString b } // => ""
pub clear : {l}. Buffer {l} -l-> Unit = \buffer. replace buffer NoPieces;

// # Reading the text

/// All that has been added. The buffer keeps it, and can take more.
///
///     do { let b = Buffer.empty (); Int.each 0 3 (\n. Buffer.add (show n) b); Buffer.toString b } // => "012"
pub toString : {l}. Buffer {l} -l-> String = \buffer. joined (pieces buffer);

/// The number of code points. Like `String.length`, it goes through the whole text.
///
///     do { let b = Buffer.empty (); Buffer.add "né" b; Buffer.length b } // => 2
pub length : {l}. Buffer {l} -l-> Int = \buffer. String.length (toString buffer);

/// Whether the buffer has no text.
///
///     do { let b = Buffer.empty (); Buffer.add "" b; Buffer.isEmpty b } // => True
pub isEmpty : {l}. Buffer {l} -l-> Bool = \buffer. size (pieces buffer) == 0;
