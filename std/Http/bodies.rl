// A request's body as text, JSON or a form.

// # Bodies

/// The body as text, without its byte-order mark. It is UTF-8, unless that mark or the `charset` of its `Content-Type`
/// says UTF-16, ISO-8859-1 or Windows-1252.
///
///     post : String -> Bytes -> Request = \mediaType body. Request "POST" [] [] [("content-type", mediaType)] body;
///     Http.readText (post "text/plain; charset=ISO-8859-1" (Bytes.fromList [0xE9])) // => Ok "é"
///     Http.readText (post "text/plain" (Bytes.fromList [0xE9])) // => Err "the body is not UTF-8"
pub readText : Request -> Result String String = \(Request _ _ _ headers body). do {
  let? () = checkUncompressed headers;
  decodeText (charsetOf headers) body
};

/// The body as `Json.decode` reads it, whatever media type it claims.
///
///     Http.readJson @(List Int) (post "application/json" (Bytes.fromString "[1, 2]")) // => Ok [1, 2]
///     Http.readJson @Int (post "application/json" Bytes.empty) // => Err "the body is empty, where JSON is expected"
pub readJson : Request -> Result a String = \request. do {
  let? content = readText request;
  if content == "" then Err "the body is empty, where JSON is expected" else Json.decode content
};

checkUncompressed : List (String, String) -> Result Unit String = \headers.
  case Option.map String.toLower (findHeader "content-encoding" headers) {
    None | Some "" | Some "identity" => Ok ();
    Some coding => Err "the body has the Content-Encoding \{coding}; send it uncompressed";
  };

// The media type and then each parameter, in small letters.
contentTypeParts : List (String, String) -> List String = \headers.
  List.map String.trim (String.split ";" (String.toLower (Option.withDefault "" (findHeader "content-type" headers))));

charsetOf : List (String, String) -> String = \headers.
  case List.find (String.startsWith "charset=") (contentTypeParts headers) {
    Some parameter => String.replace "\"" "" (String.drop 8 parameter);
    None => "utf-8";
  };

decodeText : String -> Bytes -> Result String String = \charset body.
  case (Bytes.toList (Bytes.take 3 body), charset) {
    ([0xEF, 0xBB, 0xBF], _) => decodeUtf8 "utf-8" (Bytes.drop 3 body);
    (0xFF :: 0xFE :: _, _) => decodeUtf16 1 [] 2 body;
    (0xFE :: 0xFF :: _, _) => decodeUtf16 0 [] 2 body;
    (_, "utf-16" | "utf-16le") => decodeUtf16 1 [] 0 body;
    (_, "utf-16be") => decodeUtf16 0 [] 0 body;
    (_, "iso-8859-1" | "latin1" | "windows-1252") =>
      Ok (String.fromCodes (Bytes.foldr (\byte rest. fromWindows byte :: rest) [] body));
    _ => decodeUtf8 charset body;
  };

// Most charsets agree with UTF-8 on ASCII, so an unknown one is an error only once it matters.
decodeUtf8 : String -> Bytes -> Result String String = \charset body. case Bytes.toString body {
  Some content => Ok content;
  None if charset == "utf-8" => Err "the body is not UTF-8";
  None => Err "the body has the charset \{charset}; send it as UTF-8";
};

// `high` is the place of the high byte in each pair.
decodeUtf16 : Int -> List Int -> Int -> Bytes -> Result String String = \high done index body. do {
  let unit = \at. if at + 1 < Bytes.length body then Bytes.at (at + high) body * 256 + Bytes.at (at + 1 - high) body else -1;
  let (first, second) = (unit index, unit (index + 2));
  if index == Bytes.length body then Ok (String.fromCodes (List.reverse done))
  else if first >= 0 and first / 0x800 != 0xD800 / 0x800 then decodeUtf16 high (first :: done) (index + 2) body
  else if first / 0x400 == 0xD800 / 0x400 and second / 0x400 == 0xDC00 / 0x400 then
    decodeUtf16 high (0x10000 + first % 0x400 * 0x400 + second % 0x400 :: done) (index + 4) body
  else Err "the body is not UTF-16"
};

// Browsers take ISO-8859-1 to mean Windows-1252, which differs in these 32 bytes.
fromWindows : Int -> Int = \byte.
  if byte / 32 != 4 then byte
  else Option.withDefault byte (List.get (byte - 0x80) (String.toCodes "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ"));

// # Forms

/// The fields and the files of a form, each under its control's name and in the order in which they were sent. A
/// file's own name and type are the sender's word.
pub data Form = Form { fields : List (String, String), files : List (String, File) };

/// A body of the type `application/x-www-form-urlencoded` or `multipart/form-data`. A file control with nothing
/// chosen gives no file. It is not available in a browser.
///
///     form : String -> Result Form String = \text.
///       Http.readForm (post "application/x-www-form-urlencoded" (Bytes.fromString text));
///     Result.map (\(sent : Form). sent.fields) (form "name=Ada+L&note=") // natively => Ok [("name", "Ada L"), ("note", "")]
///     form "name=%" // natively => Err "the form has a malformed escape, or one that is not UTF-8"
pub readForm : Request -> Result Form String = \request. do {
  let? () = checkUncompressed request.headers;
  case contentTypeParts request.headers {
    "multipart/form-data" :: _ => do {
      let? parts = multipart (Option.withDefault "" (header "content-type" request)) request.body;
      List.foldl addPart (Ok (Form [] [])) (List.reverse parts)
    };
    "application/x-www-form-urlencoded" :: _ => do {
      let? content = readText request;
      let? fields = Option.toResult "the form has a malformed escape, or one that is not UTF-8" (Url.parseQuery content);
      Ok (Form fields [])
    };
    _ => Err "a form's Content-Type must be application/x-www-form-urlencoded or multipart/form-data";
  }
};

// A part's name and file name, and its media type and content.
type Part = ((String, Option String), (Option String, Bytes));

multipart : String -> Bytes -> Result (List Part) String = %http_multipart;

addPart : Result Form String -> Part -> Result Form String = \later ((name, fileName), (mediaType, content)). do {
  let? Form fields files = later;
  case fileName {
    Some "" if Bytes.isEmpty content => later;
    Some own => Ok (Form fields ((name, File own (Option.withDefault "application/octet-stream" mediaType) content) :: files));
    None => case decodeText (charsetOf [("content-type", Option.withDefault "" mediaType)]) content {
      Ok value => Ok (Form ((name, value) :: fields) files);
      Err _ => Err "the field \{name} is not UTF-8";
    };
  }
};

/// The first field of this name.
///
///     Result.map (Http.field "tag") (form "tag=tea&tag=cake") // natively => Ok (Some "tea")
pub field : String -> Form -> Option String = \name (Form fields _). List.lookup name fields;

/// Every field of this name, as checkboxes send them.
///
///     Result.map (Http.fields "tag") (form "tag=tea&tag=cake") // natively => Ok ["tea", "cake"]
pub fields : String -> Form -> List String = \name (Form all _). valuesOf name all;

/// The first file of the control with this name.
///
///     Option.isSome (Http.file "photo" (Form [] [("photo", File "me.png" "image/png" Bytes.empty)])) // => True
pub file : String -> Form -> Option File = \name (Form _ files). List.lookup name files;
