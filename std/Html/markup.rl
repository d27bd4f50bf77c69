// A view as the text of a document.

// # Markup

/// The markup of a view, on either tier. It leaves out events, and writes a property as its attribute, or as the
/// content or the `selected` option that it stands for. Text is escaped in a `style` element too, where a browser does
/// not decode it. It fails on a `javascript:` URL. Any other is written as given, so choose the `src` of a frame
/// yourself.
///
///     Html.render (Html.p [Html.class "note"] [Html.text "Tea & cake"]) // => "<p class=\"note\">Tea &amp; cake</p>"
pub render : Html m -> String = \html. String.concat (List.reverse (renderOnto True None [] html));

/// As `render`, but it leaves a `javascript:` URL out, as a page does. So one user's link cannot spoil everyone's view.
///
///     Html.renderSafe (Html.a [Html.href "javascript:go()"] [Html.text "Home"]) // => "<a>Home</a>"
pub renderSafe : Html m -> String = \html. String.concat (List.reverse (renderOnto False None [] html));

// `chosen` is the value of the `select` around it.
renderOnto : Bool -> Option String -> List String -> Html m -> List String = \isStrict chosen done html.
  case html {
    Txt content => escape content :: done;
    Element tag attrs children => do {
      checkTag tag;
      let lower = String.toLower tag;
      let (inner, outer) = List.partition (showsInside lower) attrs;
      let isChosen = lower == "option" and chosen == Some (optionValue attrs children);
      let settings = List.foldl (setOnto isStrict) [] (if isChosen then List.append outer [flag "selected" True] else outer);
      let opened = ">" :: List.foldr settingOnto (tag :: "<" :: done) settings;
      let (choice, content) = case List.last inner {
        Some (Property "value" content) if lower == "select" => (Some content, children);
        Some (Property _ content) => (chosen, [Txt content]);
        _ => (chosen, children);
      };
      // The parser drops a line end that comes first in these.
      let losesLine = List.member lower ["pre", "textarea", "listing"] and String.startsWith "\n" (textOf content);
      if List.member lower voidElements then opened
      else ">" :: tag :: "</" :: List.foldl (renderOnto isStrict choice) (if losesLine then "\n" :: opened else opened) content
    };
  };

voidElements : List String = ["area", "br", "col", "hr", "img", "input", "link", "meta", "source", "track", "wbr"];

// Whether it is a property that has no attribute, and shows in the element's children.
showsInside : String -> Attr m -> Bool = \tag attr.
  case attr {
    Property "value" _ => tag == "textarea" or tag == "select";
    Property name _ => name == "textContent" or name == "innerText";
    _ => False;
  };

textOf : List (Html m) -> String = \children.
  String.concat (List.map (\child. case child { Txt content => content; Element _ _ inner => textOf inner }) children);

optionValue : List (Attr m) -> List (Html m) -> String = \attrs children. do {
  let later = \earlier attr.
    case attr { Property "value" content => content; Attribute "value" content => content; _ => earlier };
  List.foldl later (String.join " " (String.words (textOf children))) attrs
};

flags : List String = [
  "allowFullscreen", "autofocus", "autoplay", "checked", "controls", "default", "defaultChecked", "disabled",
  "formNoValidate", "hidden", "inert", "isMap", "loop", "multiple", "muted", "noValidate", "open", "playsInline",
  "readOnly", "required", "reversed", "selected",
];

attributeOf : String -> String = \property.
  case property { "className" => "class"; "htmlFor" => "for"; "defaultChecked" => "checked"; _ => property };

// An attribute's name in small letters, its name as written, and its value. A flag that is off has no value.
type Setting = (String, String, Option String);

// Keeps the settings last first. Of two with one name a page shows the later, but the parser would keep the earlier.
setOnto : Bool -> List Setting -> Attr m -> List Setting = \isStrict done attr. do {
  let set = \name content.
    if not (checkSetting name and isScriptUrl name content) then replace name (Some content) done
    else if isStrict then fail ("a page may not set " ++ name ++ " to a javascript: URL")
    else done;
  case attr {
    Property name "" if List.member name flags => replace (attributeOf name) None done;
    Property name content => set (attributeOf name) content;
    Attribute name content => set name content;
    _ => done;
  }
};

replace : String -> Option String -> List Setting -> List Setting = \name content done. do {
  let lower = String.toLower name;
  let (same, others) = List.partition (\(other, _, _). other == lower) done;
  case (same, content) {
    ([(_, _, Some earlier)], Some later) if lower == "class" and earlier != "" =>
      (lower, name, Some (if later == "" then earlier else earlier ++ " " ++ later)) :: others;
    _ => (lower, name, content) :: others;
  }
};

settingOnto : Setting -> List String -> List String = \(_, name, content) done.
  case content { Some given => "\"" :: escape given :: "=\"" :: name :: " " :: done; None => done };

// Most texts have nothing to escape, and are not copied.
escape : String -> String = \content. do {
  let bytes = Bytes.fromString content;
  let count = Bytes.length bytes;
  let between = \from to. Option.withDefault "" (Bytes.toString (Bytes.slice from to bytes));
  let scan = \from index done.
    if index < count then
      case entity (Bytes.uncheckedAt index bytes) {
        None => scan from (index + 1) done;
        Some escaped => scan (index + 1) (index + 1) (escaped :: between from index :: done);
      }
    else if from == 0 then content
    else String.concat (List.reverse (between from index :: done));
  scan 0 0 []
};

entity : Int -> Option String = \byte.
  case byte {
    '&' => Some "&amp;";
    '<' => Some "&lt;";
    '>' => Some "&gt;";
    '"' => Some "&quot;";
    '\r' => Some "&#13;";
    _ => None;
  };
