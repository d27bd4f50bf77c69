/// The names that every module sees. A module that shadows one can still write `Prelude.name`.

/// The type of conditions and comparisons.
pub data Bool = False | True;

/// An immutable singly linked list. `[1, 2]` and `1 :: 2 :: []` both stand for `Cons 1 (Cons 2 Nil)`.
pub data List a = Nil | Cons a (List a);

/// A value that may be absent.
pub data Option a = None | Some a;

/// A value, or the reason why there is none.
pub data Result a e = Ok a | Err e;

/// Writes the text to the standard output of the tier that it runs on.
pub print : String -> Unit = %print;

/// Writes the text and a line end to the standard output of the tier that it runs on.
pub println : String -> Unit = %println;

/// The next line of standard input without its line end, or `None` at the end of the input.
pub readLine : Unit -> Option String = %read_line;

/// The next line of standard input without its line end, or `""` at the end of the input.
pub read : Unit -> String = \u. case readLine () { Some line => line; None => "" };

/// The number in decimal.
pub intToString : Int -> String = %int_to_string;

/// The first text followed by the second, as with `++`.
pub concat : String -> String -> String = %concat;

/// Any value as text, written as in source code. A function is `<fun>` and a reference is `<ref>`.
pub show : a -> String = %show;

/// `True` for `False`, and `False` for `True`.
pub not : Bool -> Bool = \condition. if condition then False else True;

/// The first item of a pair.
pub fst : (a, b) -> a = \(first, _). first;

/// The second item of a pair.
pub snd : (a, b) -> b = \(_, second). second;

/// A new reference, which lives at `l`. Read it with `!r` and write it with `r := value`.
pub ref : {l}. a -l-> Ref {l} a = %ref_new;

/// `"client"` or `"server"`: the tier that it runs on.
pub here : Unit -> String = %here;

/// Fails with this message, which unwinds both tiers to the nearest `try`.
pub fail : String -> a = %fail;

/// Calls the function, and gives `Err message` if it fails. Only client code may name `try`.
pub try : (Unit -client-> a) -client-> Result a String = %try;

// What `!` and `:=` apply.
dereference : {l}. Ref {l} a -l-> a = %ref_get;
assign : {l}. Ref {l} a -l-> a -l-> Unit = %ref_set;
