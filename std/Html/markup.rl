// A view as the text of a document.

// # Markup

/// The markup of a view, on either tier. It leaves out events, and writes a property as its attribute, or as the
/// content or the `selected` option that it stands for. Text is escaped in a `style` element too, where a browser does
/// not decode it. It fails on a `javascript:` URL. Any other is written as given, so choose the `src` of a frame
/// yourself.
///
///     Html.render (Html.p [Html.class "note"] [Html.text "Tea & cake"]) // => "<p class=\"note\">Tea &amp; cake</p>"
pub render : Html m -> String = \html. markupOf True html;

/// As `render`, but it leaves a `javascript:` URL out, as a page does. So one user's link cannot spoil everyone's view.
///
///     Html.renderSafe (Html.a [Html.href "javascript:go()"] [Html.text "Home"]) // => "<a>Home</a>"
pub renderSafe : Html m -> String = \html. markupOf False html;

markupOf : Bool -> Html m -> String = \isStrict html. do {
  let out = Buffer.empty ();
  write isStrict None out html;
  Buffer.toString out
};

// `chosen` is the value of the `select` around it.
write : {l}. Bool -l-> Option String -l-> Buffer {l} -l-> Html m -l-> Unit =
  \isStrict chosen out html. case html {
    Txt content => writeEscaped out content;
    Element tag attrs children => do {
      let lower = checkedTag tag;
      let (inner, outer) = List.partition (showsInside lower) attrs;
      let isChosen = lower == "option" and chosen == Some (optionValue attrs children);
      let settings =
        List.foldl
          (setOnto isStrict)
          []
          (if isChosen then List.append outer [flag "selected" True] else outer);
      Buffer.add "<" out;
      Buffer.add tag out;
      List.each (writeSetting out) (List.reverse settings);
      Buffer.add ">" out;
      let (choice, content) = case List.last inner {
        Some (Property "value" content) if lower == "select" => (Some content, children);
        Some (Property _ content) => (chosen, [Txt content]);
        _ => (chosen, children)
      };
      if not (isVoid lower) then do {
        if dropsFirstLineEnd lower and String.startsWith "\n" (textOf content) then
          Buffer.add "\n" out;
        List.each (write isStrict choice out) content;
        Buffer.add "</" out;
        Buffer.add tag out;
        Buffer.add ">" out
      }
    }
  };

isVoid : String -> Bool = \tag. case tag {
  "area" | "br" | "col" | "hr" | "img" | "input" | "link" | "meta" | "source" | "track" | "wbr" =>
    True;
  _ => False
};

// The parser drops a line end that comes first in these.
dropsFirstLineEnd : String -> Bool = \tag.
  tag == "pre" or tag == "textarea" or tag == "listing";

// Whether it is a property that has no attribute, and shows in the element's children.
showsInside : String -> Attr m -> Bool = \tag attr. case attr {
  Property "value" _ => tag == "textarea" or tag == "select";
  Property name _ => name == "textContent" or name == "innerText";
  _ => False
};

textOf : List (Html m) -> String = \children.
  String.concat
    (List.map (\child. case child {
      Txt content => content;
      Element _ _ inner => textOf inner
    }) children);

optionValue : List (Attr m) -> List (Html m) -> String = \attrs children. do {
  let later = \earlier attr. case attr {
    Property "value" content => content;
    Attribute "value" content => content;
    _ => earlier
  };
  List.foldl later (String.join " " (String.words (textOf children))) attrs
};

flags : List String = [
  "allowFullscreen", "autofocus", "autoplay", "checked", "controls", "default", "defaultChecked",
  "disabled", "formNoValidate", "hidden", "inert", "isMap", "loop", "multiple", "muted",
  "noValidate", "open", "playsInline", "readOnly", "required", "reversed", "selected"
];

attributeOf : String -> String = \property. case property {
  "className" => "class";
  "htmlFor" => "for";
  "defaultChecked" => "checked";
  _ => property
};

// An attribute's name in small letters, its name as written, and its value. A flag that is off has no value.
type Setting = (String, String, Option String);

// Keeps the settings last first. Of two with one name a page shows the later, but the parser would keep the earlier.
setOnto : Bool -> List Setting -> Attr m -> List Setting = \isStrict done attr. do {
  let set = \name content. do {
    let lower = checkName name;
    if not (holdsUrl name lower and isScriptUrl name content) then
      replace lower name (Some content) done
    else if isStrict then fail ("a page may not set " ++ name ++ " to a javascript: URL")
    else done
  };
  case attr {
    Property name "" if List.member name flags =>
      replace (String.toLower (attributeOf name)) name None done;
    Property name content => set (attributeOf name) content;
    Attribute name content => set name content;
    _ => done
  }
};

replace : String -> String -> Option String -> List Setting -> List Setting =
  \lower name content done. do {
    let (same, others) = List.partition (\(other, _, _). other == lower) done;
    case (same, content) {
      ([(_, _, Some earlier)], Some later) if lower == "class" and earlier != "" =>
        (lower, name, Some (if later == "" then earlier else earlier ++ " " ++ later))
          :: others;
      _ => (lower, name, content) :: others
    }
  };

writeSetting : {l}. Buffer {l} -l-> Setting -l-> Unit = \out (_, name, content). case content {
  None => ();
  Some given => do {
    Buffer.add " " out;
    Buffer.add name out;
    Buffer.add "=\"" out;
    writeEscaped out given;
    Buffer.add "\"" out
  }
};

// Most texts have nothing to escape, and go in whole.
writeEscaped : {l}. Buffer {l} -l-> String -l-> Unit = \out content. do {
  let bytes = Bytes.fromString content;
  let writeCode = \code. case entity code {
    None => Buffer.addCode code out;
    Some escaped => Buffer.add escaped out
  };
  if allBytes (\byte. byte > '>' or Option.isNone (entity byte)) 0 bytes then Buffer.add content out
  else if allBytes (\byte. byte < 0x80) 0 bytes then Bytes.foldl (\_ byte. writeCode byte) () bytes
  else List.each writeCode (String.toCodes content)
};

entity : Int -> Option String = \code. case code {
  '&' => Some "&amp;";
  '<' => Some "&lt;";
  '>' => Some "&gt;";
  '"' => Some "&quot;";
  '\r' => Some "&#13;";
  _ => None
};
