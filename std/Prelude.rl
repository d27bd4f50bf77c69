/// The names that every module sees. A module that shadows one can still write `Prelude.name`.

// # Types

/// The type of conditions and comparisons.
pub data Bool = False | True;

/// An immutable singly linked list. `[1, 2]` and `1 :: 2 :: []` both stand for `Cons 1 (Cons 2 Nil)`.
pub data List a = Nil | Cons a (List a);

/// A value that may be absent.
pub data Option a = None | Some a;

/// A value, or the reason why there is none.
pub data Result a e = Ok a | Err e;

// # Input and output

/// Writes the text to the standard output of the tier that it runs on.
///
///     do { print "a"; print "b" } // prints: ab
pub print : String -> Unit = %print;

/// Writes the text and a line end to the standard output of the tier that it runs on.
///
///     println "Hello" // prints: Hello
pub println : String -> Unit = %println;

/// The next line of standard input without its line end, or `None` at the end of the input.
///
///     Option.withDefault "no more input" (readLine ()) // => "no more input"
pub readLine : Unit -> Option String = %read_line;

/// The next line of standard input without its line end, or `""` at the end of the input.
///
///     "Hello, " ++ read () // => "Hello, "
pub read : Unit -> String = \u. case readLine () { Some line => line; None => "" };

// # Text

/// The number in decimal.
///
///     intToString (-12) // => "-12"
pub intToString : Int -> String = %int_to_string;

/// The first text followed by the second, as with `++`.
///
///     concat "tea" "pot" // => "teapot"
pub concat : String -> String -> String = %concat;

/// Any value as text, written as in source code. A function is `<fun>` and a reference is `<ref>`.
///
///     show (Some 1, [2.5]) // => "(Some 1, [2.5])"
pub show : a -> String = %show;

// # Conditions and pairs

/// `True` for `False`, and `False` for `True`.
///
///     not (1 > 2) // => True
pub not : Bool -> Bool = \condition. if condition then False else True;

/// The first item of a pair.
///
///     fst (1, "one") // => 1
pub fst : (a, b) -> a = \(first, _). first;

/// The second item of a pair.
///
///     snd (1, "one") // => "one"
pub snd : (a, b) -> b = \(_, second). second;

// # References and tiers

/// A new reference, which lives at `l`. Read it with `!r` and write it with `r := value`.
///
///     do { let count = ref 1; count := !count + 1; !count } // => 2
pub ref : {l}. a -l-> Ref {l} a = %ref_new;

/// `"client"` or `"server"`: the tier that it runs on.
///
///     (here (), here {server} ()) // => ("client", "server")
pub here : Unit -> String = %here;

// # Failure

/// Fails with this message, which unwinds both tiers to the nearest `try`.
///
///     if 1 > 2 then 0 else fail "too small" // fails: too small
pub fail : String -> a = %fail;

/// Calls the function, and gives `Err message` if it fails. Only client code may name `try`.
///
///     try (\_. 1 / 0) // => Err "division by zero"
pub try : (Unit -client-> a) -client-> Result a String = %try;

// What `++` applies to lists.
appendLists : List a -> List a -> List a = \front back.
  case front { [] => back; first :: rest => first :: appendLists rest back };

// What `!` and `:=` apply.
dereference : {l}. Ref {l} a -l-> a = %ref_get;
assign : {l}. Ref {l} a -l-> a -l-> Unit = %ref_set;
