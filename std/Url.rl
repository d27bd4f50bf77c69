/// Addresses within a site, and percent-encoding (RFC 3986).

/// The parts of an address after its host, all decoded. A path has no empty segments.
pub data Url = Url { path : List String, query : List (String, String), fragment : Option String };

// # Whole addresses

/// The address with this path and nothing else.
///
///     Url.toString (Url.fromPath ["users", "Ada L"]) // => "/users/Ada%20L"
pub fromPath : List String -> Url = \path. Url path [] None;

/// Reads an address, and drops any scheme and host. Empty segments are dropped too, so `/a/` is `/a`. Broken
/// percent-encoding gives `None`.
///
///     Url.parse "https://example.com/a%2Fb/?q=x+y#top"
///     // => Some (Url { path = ["a/b"], query = [("q", "x y")], fragment = Some "top" })
///     Url.parse "/100%" // => None
pub parse : String -> Option Url = \text. do {
  let (address, encodedFragment) = cut "#" text;
  let (location, encodedQuery) = cut "?" address;
  let? path = each decode (parts "/" (withoutOrigin location));
  let? query = parseQuery (Option.withDefault "" encodedQuery);
  let? fragment = each decode (Option.toList encodedFragment);
  Some (Url path query (List.head fragment))
};

/// The address from its first `/` on, with every part encoded. Empty segments are left out, so the text never names
/// another host. No encoding protects the segments `.` and `..`, which a browser follows.
///
///     Url.toString (Url ["a/b"] [("q", "x&y")] (Some "top")) // => "/a%2Fb?q=x%26y#top"
pub toString : Url -> String = \(Url path query fragment).
  "/"
    ++ String.join "/" (List.map encode (List.filter (\segment. segment != "") path))
    ++ (if List.isEmpty query then "" else "?" ++ queryToString query)
    ++ (case fragment { Some text => "#" ++ encode text; None => "" });

withoutOrigin : String -> String = \location. do {
  let rest = case cut ":" location {
    (scheme, Some after) if isScheme scheme => after;
    _ => location
  };
  if String.startsWith "//" rest then Option.withDefault "" (snd (cut "/" (String.drop 2 rest)))
  else rest
};

isScheme : String -> Bool = \text. case String.toCodes text {
  first :: rest =>
    isLetter first
      and List.all (\code.
        isLetter code or isDigit code or List.member code ['+', '-', '.']) rest;
  [] => False
};

// # Queries

/// The value of the first parameter with this name.
///
///     Url.parse "/find?page=2" |> Option.andThen (Url.param "page") // => Some "2"
pub param : String -> Url -> Option String = \name url. List.lookup name url.query;

/// Reads a query without its `?`, or the body of a form. A `+` is a space, and a name without `=` has the value `""`.
///
///     Url.parseQuery "q=x+y&all&sum=1%2B1" // => Some [("q", "x y"), ("all", ""), ("sum", "1+1")]
pub parseQuery : String -> Option (List (String, String)) = \text.
  each parseParameter (parts "&" (String.replace "+" " " text));

parseParameter : String -> Option (String, String) = \text.
  let { (name, value) = cut "=" text }
    Option.map2
      (\first second. (first, second))
      (decode name)
      (decode (Option.withDefault "" value))
  end;

/// A query without its `?`, or the body of a form.
///
///     Url.queryToString [("q", "x y"), ("page", "2")] // => "q=x%20y&page=2"
pub queryToString : List (String, String) -> String = \query.
  String.join "&" (List.map (\(name, value). encode name ++ "=" ++ encode value) query);

// # Percent-encoding

/// Makes any text fit to be one part of an address. Only ASCII's letters and digits and `-._~` stay as they are.
///
///     Url.encode "café & co" // => "caf%C3%A9%20%26%20co"
pub encode : String -> String = \text.
  String.fromCodes (Bytes.foldr encodeOnto [] (Bytes.fromString text));

encodeOnto : Int -> List Int -> List Int = \byte rest. case byte {
  '-' | '.' | '_' | '~' => byte :: rest;
  _ if isLetter byte or isDigit byte => byte :: rest;
  _ => '%' :: hexDigit (byte / 16) :: hexDigit (byte % 16) :: rest
};

hexDigit : Int -> Int = \value. if value < 10 then '0' + value else 'A' + value - 10;

/// Undoes `encode`. It gives `None` if a `%` lacks its two hex digits, or if the bytes are not UTF-8. A `+` stays.
///
///     List.map Url.decode ["caf%C3%a9+", "%C3", "%G0"] // => [Some "café+", None, None]
pub decode : String -> Option String = \text. case String.split "%" text {
  plain :: escaped @ (_ :: _) => do {
    let? pieces = each decodePiece escaped;
    Bytes.toString (Bytes.concat (Bytes.fromString plain :: pieces))
  };
  _ => Some text
};

// What stands between a `%` and the next.
decodePiece : String -> Option Bytes = \piece. do {
  let? byte = Bytes.fromHex (String.take 2 piece);
  if Bytes.isEmpty byte then None
  else Some (Bytes.append byte (Bytes.drop 2 (Bytes.fromString piece)))
};

isLetter : Int -> Bool = \code. code >= 'a' and code <= 'z' or code >= 'A' and code <= 'Z';

isDigit : Int -> Bool = \code. code >= '0' and code <= '9';

// The text before the first mark, and that after it if there is one.
cut : String -> String -> (String, Option String) = \mark text. case String.indexOf mark text {
  Some index => (String.take index text, Some (String.drop (index + 1) text));
  None => (text, None)
};

parts : String -> String -> List String = \separator text.
  List.filter (\part. part != "") (String.split separator text);

each : (a -> Option b) -> List a -> Option (List b) = \f items. Option.combine (List.map f items);
