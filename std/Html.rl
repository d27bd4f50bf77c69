/// Views, for a page and as markup. Text is always shown as text, and a `javascript:` URL is never followed. A view
/// that has a `script`, `object`, `embed` or `base` element, an `on…` attribute, `innerHTML` or its kin, or a name
/// that is none, is a failure.

// The module goes on in the files of `Html/`.

// # Views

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

/// An `App` with no address, commands or subscriptions: the first model, the view of a model, the update of a model
/// by a message, and a selector for where to show the view.
pub data Page a m = Page a (a -client-> Html m) (m -client-> a -client-> a) String;

/// A text.
///
///     Html.render (Html.text "1 < 2") // => "1 &lt; 2"
pub text : String -> Html m = \content. Txt content;

/// Nothing to see.
///
///     Html.render (if 1 > 2 then Html.text "Saved" else Html.none) // => ""
pub none : Html m = Txt "";

/// An element with any tag.
///
///     Html.render (Html.element "my-map" [] []) // => "<my-map></my-map>"
pub element : String -> List (Attr m) -> List (Html m) -> Html m = \tag attrs children. Element tag attrs children;

/// Turns the messages of a part into those of the whole. The result is a copy, so put a `lazy` outside a `map`.
///
///     Html.map Some (Html.p [Html.onClick 1] []) // => Element "p" [EventBind "click" (Some 1)] []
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

/// `view argument`, which a page neither computes nor compares again while both stay the same. A tuple as the
/// argument, and what a lambda captures, count as the same if their parts do. So `view` must not read a reference, a
/// vector or the time.
///
///     Html.render (Html.lazy (\(name, age). Html.text (name ++ show age)) ("Ada", 36)) // => "Ada36"
pub lazy : client: (a -> Html m) -> a -> Html m = \view argument.
  case lazyCell view argument {
    None => view argument;
    Some cell => case !cell { Some html => html; None => do { let html = view argument; cell := Some html; html } };
  };

lazyCell : client: (a -> Html m) -> a -> Option (Ref {client} (Option (Html m))) = %lazy_cell;
