// The rules that keep text from running as code, for `render` and for a page alike.

// What a page asks of each tag, of each name, and of each value whose name holds a URL.
rules : (String -client-> Unit, String -client-> Bool, String -client-> String -client-> Bool) =
  (checkTag, checkSetting, isScriptUrl);

checkTag : String -> Unit = \tag.
  case localName (checkName tag) {
    "script" | "object" | "embed" | "base" => fail ("a page may not have the element " ++ tag);
    _ => ();
  };

// In SVG, what stands before a colon is only a prefix.
localName : String -> String = \tag.
  if String.contains ":" tag then Option.withDefault tag (List.last (String.split ":" tag)) else tag;

// Whether the attribute or property holds a URL.
checkSetting : String -> Bool = \name. do {
  let refuse = \_. fail ("a page may not set " ++ name ++ ", which could run text as code");
  case checkName name {
    "href" | "xlink:href" | "src" | "action" | "formaction" => True;
    // An SVG animation can set a link through these.
    "from" | "to" | "by" | "values" => True;
    "innerhtml" | "outerhtml" | "outertext" | "srcdoc" | "protocol" => refuse ();
    lower => String.startsWith "on" lower and refuse ();
  }
};

// Gives the name in small letters.
checkName : String -> String = \name.
  if name != "" and isNameFrom 0 (Bytes.fromString name) then String.toLower name
  else fail ("\"" ++ name ++ "\" is not a name in HTML");

isNameFrom : Int -> Bytes -> Bool = \index name.
  if index == Bytes.length name then True
  else do {
    let byte = Bytes.uncheckedAt index name;
    let isLetter = lowerCase byte >= 'a' and lowerCase byte <= 'z';
    let mayFollow = byte >= '0' and byte <= '9' or byte == ':' or byte == '_' or byte == '-';
    (isLetter or index > 0 and mayFollow) and isNameFrom (index + 1) name
  };

lowerCase : Int -> Int = \letter. Int.bitOr letter 0x20;

// An SVG animation's `values` is a list.
isScriptUrl : String -> String -> Bool = \name content.
  String.contains ":" content
    and List.any (\url. spells (Bytes.fromString "javascript:") 0 (Bytes.fromString url) 0)
      (if String.toLower name == "values" then String.split ";" content else [content]);

// A browser passes over spaces and control characters in a scheme.
spells : Bytes -> Int -> Bytes -> Int -> Bool = \scheme matched url index.
  if matched == Bytes.length scheme then True
  else if index == Bytes.length url then False
  else if Bytes.uncheckedAt index url <= ' ' then spells scheme matched url (index + 1)
  else lowerCase (Bytes.uncheckedAt index url) == Bytes.uncheckedAt matched scheme and spells scheme (matched + 1) url (index + 1);
