// The rules that keep text from running as code, for `render` and for a page alike.

// What a page asks of each tag, of each name, and of each value whose name holds a URL.
rules : (String -client-> Unit, String -client-> Bool, String -client-> String -client-> Bool) = (
  checkTag,
  checkSetting,
  isScriptUrl
);

checkTag : String -> Unit = \tag. do { checkedTag tag; () };

// Gives the tag in small letters.
checkedTag : String -> String = \tag. do {
  let isSimple = isSimpleName tag;
  let lower = if isSimple then tag else checkName tag;
  case if isSimple then tag else localName lower {
    "script" | "object" | "embed" | "base" => fail ("a page may not have the element " ++ tag);
    _ => lower
  }
};

// In SVG, what stands before a colon is only a prefix.
localName : String -> String = \tag.
  if String.contains ":" tag then Option.withDefault tag (List.last (String.split ":" tag))
  else tag;

// Whether the attribute or property holds a URL.
checkSetting : String -> Bool = \name. holdsUrl name (checkName name);

holdsUrl : String -> String -> Bool = \name lower. do {
  let refuse = \_. fail ("a page may not set " ++ name ++ ", which could run text as code");
  case lower {
    "href" | "xlink:href" | "src" | "action" | "formaction" => True;
    // An SVG animation can set a link through these.
    "from" | "to" | "by" | "values" => True;
    "innerhtml" | "outerhtml" | "outertext" | "srcdoc" | "protocol" => refuse ();
    _ => String.startsWith "on" lower and refuse ()
  }
};

// Gives the name in small letters.
checkName : String -> String = \name.
  if isSimpleName name then name
  else if isName (\byte. isSmall (lowerCase byte)) (\byte. byte == ':' or byte == '_') name then
    String.toLower name
  else fail ("\"" ++ name ++ "\" is not a name in HTML");

// Nearly all names are in small letters and have no prefix.
isSimpleName : String -> Bool = \name. isName isSmall (\_. False) name;

isName : (Int -> Bool) -> (Int -> Bool) -> String -> Bool = \isLetter isMark name. do {
  let bytes = Bytes.fromString name;
  let mayFollow = \byte.
    isLetter byte or byte >= '0' and byte <= '9' or byte == '-' or isMark byte;
  name != "" and isLetter (Bytes.uncheckedAt 0 bytes) and allBytes mayFollow 1 bytes
};

allBytes : (Int -> Bool) -> Int -> Bytes -> Bool = \test from bytes.
  from == Bytes.length bytes
    or test (Bytes.uncheckedAt from bytes) and allBytes test (from + 1) bytes;

isSmall : Int -> Bool = \byte. byte >= 'a' and byte <= 'z';

lowerCase : Int -> Int = \letter. Int.bitOr letter 0x20;

// An SVG animation's `values` is a list.
isScriptUrl : String -> String -> Bool = \name content.
  String.contains ":" content
    and List.any
      (\url. spells (Bytes.fromString "javascript:") 0 (Bytes.fromString url) 0)
      (if String.toLower name == "values" then String.split ";" content else [content]);

// A browser passes over spaces and control characters in a scheme.
spells : Bytes -> Int -> Bytes -> Int -> Bool = \scheme matched url index.
  if matched == Bytes.length scheme then True
  else if index == Bytes.length url then False
  else if Bytes.uncheckedAt index url <= ' ' then spells scheme matched url (index + 1)
  else
    lowerCase (Bytes.uncheckedAt index url) == Bytes.uncheckedAt matched scheme
      and spells scheme (matched + 1) url (index + 1);
