/// Pages and their views. Text is always shown as text. A view that has a `script`, `object`, `embed` or `base`
/// element, an `on…` attribute, `innerHTML` or its kin, a `javascript:` URL, or a name that is none, is a failure.

/// An element with its tag, settings and children, or a text. Its events give messages of type `m`.
pub data Html m = Element String (List (Attr m)) (List (Html m)) | Txt String;

/// `Property` assigns a string to a DOM property, so `""` is false and any other is true; `Attribute` sets an
/// attribute. `EventBind` gives a message for an event, `KeyBind` for a key code, and `ValueBind` makes one from the
/// value of an event's target.
pub data Attr m
  = Property String String
  | Attribute String String
  | EventBind String m
  | KeyBind Int m
  | ValueBind String (String -client-> m);

/// The first model, the view of a model, the update of a model by a message, and a selector for where to show it.
pub data Page a m = Page a (a -client-> Html m) (m -client-> a -client-> a) String;

/// A text.
pub text : String -> Html m = \content. Txt content;

/// Nothing to see.
pub none : Html m = Txt "";

/// An element with any tag.
pub element : String -> List (Attr m) -> List (Html m) -> Html m = \tag attrs children. Element tag attrs children;

/// The element `a`.
pub a : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "a" attrs children;

/// The element `button`.
pub button : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "button" attrs children;

/// The element `div`.
pub div : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "div" attrs children;

/// The element `footer`.
pub footer : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "footer" attrs children;

/// The element `form`.
pub form : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "form" attrs children;

/// The element `h1`.
pub h1 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h1" attrs children;

/// The element `h2`.
pub h2 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h2" attrs children;

/// The element `h3`.
pub h3 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h3" attrs children;

/// The element `header`.
pub header : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "header" attrs children;

/// The element `label`.
pub label : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "label" attrs children;

/// The element `li`.
pub li : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "li" attrs children;

/// The element `ol`.
pub ol : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ol" attrs children;

/// The element `option`.
pub option : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "option" attrs children;

/// The element `p`.
pub p : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "p" attrs children;

/// The element `section`.
pub section : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "section" attrs children;

/// The element `select`.
pub select : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "select" attrs children;

/// The element `span`.
pub span : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "span" attrs children;

/// The element `strong`.
pub strong : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "strong" attrs children;

/// The element `table`.
pub table : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "table" attrs children;

/// The element `td`.
pub td : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "td" attrs children;

/// The element `textarea`.
pub textarea : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "textarea" attrs children;

/// The element `th`.
pub th : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "th" attrs children;

/// The element `tr`.
pub tr : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "tr" attrs children;

/// The element `ul`.
pub ul : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ul" attrs children;

/// The element `br`, which has no children.
pub br : List (Attr m) -> Html m = \attrs. Element "br" attrs [];

/// The element `img`, which has no children.
pub img : List (Attr m) -> Html m = \attrs. Element "img" attrs [];

/// The element `input`, which has no children.
pub input : List (Attr m) -> Html m = \attrs. Element "input" attrs [];

/// The attribute `alt`.
pub alt : String -> Attr m = \content. Attribute "alt" content;

/// The attribute `class`.
pub class : String -> Attr m = \content. Attribute "class" content;

/// The attribute `for`.
pub for : String -> Attr m = \content. Attribute "for" content;

/// The attribute `href`.
pub href : String -> Attr m = \content. Attribute "href" content;

/// The attribute `id`.
pub id : String -> Attr m = \content. Attribute "id" content;

/// The attribute `placeholder`.
pub placeholder : String -> Attr m = \content. Attribute "placeholder" content;

/// The attribute `src`.
pub src : String -> Attr m = \content. Attribute "src" content;

/// The attribute `style`.
pub style : String -> Attr m = \content. Attribute "style" content;

/// The attribute `title`.
pub title : String -> Attr m = \content. Attribute "title" content;

/// The attribute `type`.
pub type' : String -> Attr m = \content. Attribute "type" content;

/// The classes whose condition holds.
pub classes : List (String, Bool) -> Attr m = \choices. class (String.join " " (List.map fst (List.filter snd choices)));

/// Tells an element from its siblings, as an `id` does, so that it keeps its DOM node when they change.
pub key : String -> Attr m = \name. Attribute "data-key" name;

/// Gives the element the focus when it appears.
pub autofocus : Attr m = Attribute "autofocus" "";

/// What a control holds.
pub value : String -> Attr m = \content. Property "value" content;

/// Whether a checkbox or a radio button is on.
pub checked : Bool -> Attr m = \isOn. flag "checked" isOn;

/// Whether a control refuses input.
pub disabled : Bool -> Attr m = \isOn. flag "disabled" isOn;

flag : String -> Bool -> Attr m = \name isOn. Property name (if isOn then name else "");

/// The message for a click.
pub onClick : m -> Attr m = \message. EventBind "click" message;

/// The message for a double click.
pub onDoubleClick : m -> Attr m = \message. EventBind "dblclick" message;

/// The message for the loss of the focus.
pub onBlur : m -> Attr m = \message. EventBind "blur" message;

/// The message for a form's submission, which then does not leave the page.
pub onSubmit : m -> Attr m = \message. EventBind "submit" message;

/// The message for each edit of a control, from its new value.
pub onInput : (String -client-> m) -> Attr m = \toMessage. ValueBind "input" toMessage;

/// The message for a finished change of a control, from its new value.
pub onChange : (String -client-> m) -> Attr m = \toMessage. ValueBind "change" toMessage;

/// The message for the Enter key.
pub onEnter : m -> Attr m = \message. KeyBind 13 message;

/// The message for the Escape key.
pub onEscape : m -> Attr m = \message. KeyBind 27 message;

/// Turns the messages of a part into those of the whole.
pub map : client: (m -> n) -> Html m -> Html n = \f html.
  case html {
    Txt content => Txt content;
    Element tag attrs children => Element tag (List.map (mapAttr f) attrs) (List.map (map f) children);
  };

mapAttr : client: (m -> n) -> Attr m -> Attr n = \f attr.
  case attr {
    Property name content => Property name content;
    Attribute name content => Attribute name content;
    EventBind event message => EventBind event (f message);
    KeyBind code message => KeyBind code (f message);
    ValueBind event toMessage => ValueBind event (\content. f (toMessage content));
  };

/// The markup of a view, on either tier. It leaves out events, and writes a property as its attribute, or as the
/// content or the `selected` option that it stands for. Text is escaped in a `style` element too, where a browser does
/// not decode it. Any URL but a `javascript:` one is written as given, so choose the `src` of a frame yourself.
pub render : Html m -> String = \html. String.concat (List.reverse (renderOnto None [] html));

// `chosen` is the value of the `select` around it.
renderOnto : Option String -> List String -> Html m -> List String = \chosen done html.
  case html {
    Txt content => escape content :: done;
    Element tag attrs children => do {
      let lower = checkName tag;
      if List.member lower ["script", "object", "embed", "base"] then fail ("a page may not have the element " ++ tag)
      else ();
      let (inner, outer) = List.partition (showsInside lower) attrs;
      let isChosen = lower == "option" and chosen == Some (optionValue attrs children);
      let settings = List.foldl setOnto [] (if isChosen then List.append outer [flag "selected" True] else outer);
      let opened = ">" :: List.append (List.map snd settings) (tag :: "<" :: done);
      let (choice, content) = case List.last inner {
        Some (Property "value" content) if lower == "select" => (Some content, children);
        Some (Property _ content) => (chosen, [Txt content]);
        _ => (chosen, children);
      };
      // The parser drops a line end that comes first in these.
      let losesLine = List.member lower ["pre", "textarea", "listing"] and String.startsWith "\n" (textOf content);
      if List.member lower voidElements then opened
      else ">" :: tag :: "</" :: List.foldl (renderOnto choice) (if losesLine then "\n" :: opened else opened) content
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

// Keeps each attribute's name in small letters and its markup, last first. Of two with one name a page shows the
// later, but the parser would keep the earlier.
setOnto : List (String, String) -> Attr m -> List (String, String) = \done attr. do {
  let set = \name markup.
    let { lower = String.toLower name } (lower, markup) :: List.filter (\(other, _). other != lower) done end;
  case attr {
    Property name "" if List.member name flags => set (attributeOf name) "";
    Property name content => set (attributeOf name) (setting (attributeOf name) content);
    Attribute name content => set name (setting name content);
    _ => done;
  }
};

// The browser's runtime refuses the same names and values.
setting : String -> String -> String = \name content.
  let { lower = checkName name }
    if String.startsWith "on" lower or List.member lower ["innerhtml", "outerhtml", "outertext", "srcdoc", "protocol"]
    then fail ("a page may not set " ++ name ++ ", which could run text as code")
    else if List.member lower urlNames and List.any isScriptUrl (urlsIn lower content)
    then fail ("a page may not set " ++ name ++ " to a javascript: URL")
    else " " ++ name ++ "=\"" ++ escape content ++ "\""
  end;

// An SVG animation's `values` is a list.
urlsIn : String -> String -> List String = \name content. if name == "values" then String.split ";" content else [content];

urlNames : List String = ["href", "xlink:href", "src", "action", "formaction", "from", "to", "by", "values"];

// A browser passes over spaces and control characters in a scheme.
isScriptUrl : String -> Bool = \url.
  let { squeezed = String.toLower (String.fromCodes (List.filter (\code. code > 32) (String.toCodes url))) }
    String.startsWith "javascript:" squeezed
  end;

// Gives the name in small letters.
checkName : String -> String = \name. do {
  let isLetter = \c. c >= "a" and c <= "z" or c >= "A" and c <= "Z";
  case String.toList name {
    first :: rest if isLetter first and List.all (\c. isLetter c or String.contains c "0123456789:_-") rest =>
      String.toLower name;
    _ => fail (show name ++ " is not a name in HTML");
  }
};

escape : String -> String = \content.
  content |> String.replace "&" "&amp;" |> String.replace "<" "&lt;" |> String.replace ">" "&gt;"
    |> String.replace "\"" "&quot;" |> String.replace "\r" "&#13;";
