// Events and their messages. `web/runtime/page/events.js` reads the words that follow an event's type in a name.

// # Events

/// The message for a click.
///
///     Html.onClick "message" // => EventBind "click" "message"
pub onClick : m -> Attr m = \message. EventBind "click" message;

/// The message for a double click.
///
///     Html.onDoubleClick "message" // => EventBind "dblclick" "message"
pub onDoubleClick : m -> Attr m = \message. EventBind "dblclick" message;

/// The message for the press of a mouse button.
///
///     Html.onMouseDown "message" // => EventBind "mousedown" "message"
pub onMouseDown : m -> Attr m = \message. EventBind "mousedown" message;

/// The message for the release of a mouse button.
///
///     Html.onMouseUp "message" // => EventBind "mouseup" "message"
pub onMouseUp : m -> Attr m = \message. EventBind "mouseup" message;

/// The message for the pointer's arrival.
///
///     Html.onMouseEnter "message" // => EventBind "mouseenter" "message"
pub onMouseEnter : m -> Attr m = \message. EventBind "mouseenter" message;

/// The message for the pointer's leaving.
///
///     Html.onMouseLeave "message" // => EventBind "mouseleave" "message"
pub onMouseLeave : m -> Attr m = \message. EventBind "mouseleave" message;

/// The message for the gain of the focus.
///
///     Html.onFocus "message" // => EventBind "focus" "message"
pub onFocus : m -> Attr m = \message. EventBind "focus" message;

/// The message for the loss of the focus. None comes when the view itself takes the element away.
///
///     Html.onBlur "message" // => EventBind "blur" "message"
pub onBlur : m -> Attr m = \message. EventBind "blur" message;

/// The message for a form's submission, which then does not leave the page.
///
///     Html.onSubmit "message" // => EventBind "submit" "message"
pub onSubmit : m -> Attr m = \message. EventBind "submit" message;

/// The message for the Enter key.
///
///     Html.onEnter "save" // => KeyBind 13 "save"
pub onEnter : m -> Attr m = \message. KeyBind 13 message;

/// The message for the Escape key.
///
///     Html.onEscape "cancel" // => KeyBind 27 "cancel"
pub onEscape : m -> Attr m = \message. KeyBind 27 message;

/// The message for each edit of a control, from its new value.
///
///     Html.onInput String.toInt // => ValueBind "input" <fun>
pub onInput : (String -client-> m) -> Attr m = \toMessage. ValueBind "input" toMessage;

/// The message for a finished change of a control, from its new value.
///
///     Html.onChange String.toInt // => ValueBind "change" <fun>
pub onChange : (String -client-> m) -> Attr m = \toMessage. ValueBind "change" toMessage;

/// The message for any event. `e` is a record, which is read from the event as `Json.decode` would read it, or `Unit`.
/// An event that does not fit the record is a failure, so give a field that may be absent an `Option` type.
///
///     data Pointer = Pointer { clientX : Float, shiftKey : Bool };
///     Html.on "pointerdown" (\(pointer : Pointer). pointer.clientX) // type-checks
pub on : client: String -> (e -> m) -> Attr m = \event toMessage.
  ValueBind (withReader event toMessage) (\json. toMessage (readEvent event json));

withReader : client: String -> (e -> m) -> String = \event _.
  case eventReader (None @e) { Some reader => event ++ " " ++ reader; None => event };

eventReader : Option e -client-> Option String = %event_reader;

readEvent : client: String -> String -> e = \event json.
  case Json.decode json { Ok record => record; Err cause => fail ("cannot read the event " ++ event ++ ": " ++ cause) };

// What the functions below read. No field has a name that a program might mean for its own record.
data Targeted a = Targeted { eventTarget "target" : a };
data Ticked = Ticked { isTicked "checked" : Bool };
data Pressed = Pressed { pressedKey "key" : Option String };
data Chosen = Chosen { chosenFiles "files" : List File };

/// The message for a change of a checkbox, from whether it is on.
///
///     Html.input [Html.type' "checkbox", Html.onCheck Some] // type-checks
pub onCheck : client: (Bool -> m) -> Attr m = \toMessage. on "change" (\(Targeted (Ticked isOn)). toMessage isOn);

/// The message for each key that goes down, from its name, such as `"a"` or `"ArrowUp"`.
///
///     Html.onKeyDown (\key. key == "ArrowUp") // type-checks
pub onKeyDown : client: (String -> m) -> Attr m = \toMessage.
  on "keydown" (\(Pressed pressed). toMessage (Option.withDefault "" pressed));

/// A file that the user has chosen, with its media type as the browser guesses it. It may be a field of the record
/// that `on` reads, as for a `drop`.
pub data File = File { name : String, contentType "type" : String, bytes : Bytes };

/// The message for the choice of files in an `input` of type `file`. A file of more than 64 MiB is a failure.
///
///     Html.input [Html.type' "file", Html.onFiles (List.map (\(file : File). file.name))] // type-checks
pub onFiles : client: (List File -> m) -> Attr m = \toMessage.
  on "change" (\(Targeted (Chosen files)). toMessage files);

/// The same binding, which also keeps the browser from doing what it would for the event.
///
///     Html.a [Html.href "/help", Html.preventDefault (Html.onClick "help")] [] // type-checks
pub preventDefault : Attr m -> Attr m = \binding. withWord "prevent" binding;

/// The same binding, which also keeps the event from the elements around it, and from `Sub.event`.
///
///     Html.li [Html.onClick "open"] [Html.button [Html.stopPropagation (Html.onClick "delete")] []] // type-checks
pub stopPropagation : Attr m -> Attr m = \binding. withWord "stop" binding;

withWord : String -> Attr m -> Attr m = \word binding.
  case binding {
    EventBind event message => EventBind (event ++ " " ++ word) message;
    KeyBind keyCode message => EventBind ("keydown " ++ intToString keyCode ++ " " ++ word) message;
    ValueBind event toMessage => ValueBind (event ++ " " ++ word) toMessage;
    _ => binding;
  };
