// The page's state and messages, and the parts that screens share.
import Answer (..);
import Articles (Article, Comment);
import Html (a, button, class, div, href, li, p, span, text, ul);
import Screen (Screen);
import Users (Caller, Profile);

pub data Model = Model {
  url : Url,
  me : Option String,
  screen : Option (Answer Screen),
  comments : List Comment,
  /// What the user has typed into each field since the screen was opened.
  typed : Map String String,
  problem : Option String,
  isBusy : Bool
};

/// What the page does once the server has agreed to an action.
pub data Next = Refresh | Reset | Open (List String);

pub data Message
  = Visited Url
  | Loaded Url (Result (Option String, Answer Screen) String)
  | Commented (Result (Answer (List Comment)) String)
  | Typed String String
  | Act (Unit -client-> Answer Next)
  | Acted (Result (Answer Next) String);

pub type View = Html Message;

pub address : List String -> String = \path. Url.toString (Url.fromPath path);

pub link : String -> List String -> String -> View = \style path label.
  a [class style, href (address path)] [text label];

/// A link that says whether it leads to the present screen.
pub tab : Model -> (List String, String) -> View = \model (path, label). do {
  let current = Html.aria "current" (if model.url.path == path then "page" else "false");
  a [href (address path), current] [text label]
};

pub action : client: String -> String -> Next -> (Unit -> Answer a) -> View =
  \style label next work.
    button
      [class style, Html.type' "button", Html.onClick (Act (\_. Result.map (\_. next) (work ())))]
      [text label];

/// A button for something that is on or off. It sends a guest to sign in.
toggle : client: Model -> Bool -> String -> (Bool -> Answer a) -> View = \model isOn label set. do {
  let work = \_.
    if model.me == None then Ok (Open ["login"]) else Result.map (\_. Refresh) (set (not isOn));
  button
    [Html.aria "pressed" (if isOn then "true" else "false"), Html.onClick (Act work)]
    [text label]
};

pub favoriteButton : client: Model -> Article -> View = \model article.
  toggle model article.favorited "♥ \{article.favoritesCount}" (\isOn.
    Articles.favorite ByCookie article.slug isOn);

pub followButton : client: Model -> Profile -> View = \model (Profile { username, following }).
  toggle model following "\{if following then "Unfollow" else "Follow"} \{username}" (\isOn.
    Users.follow ByCookie username isOn);

pub avatar : Profile -> View = \profile. case profile.image {
  Some image => Html.img [class "avatar", Html.src image, Html.alt ""];
  None => span [class "avatar", Html.aria "hidden" "true"] [text (String.take 1 profile.username)]
};

pub byline : Profile -> Time -> List View -> View = \author time buttons. do {
  let date = Html.time [Html.datetime (Time.toIso time)] [text (String.take 10 (Time.toIso time))];
  let who = div [] [link "author" ["profile", author.username] author.username, date];
  div [class "byline"] (avatar author :: who :: buttons)
};

pub tagList : List String -> View = \tags.
  ul [class "tags"] (List.map (\tag. li [] [link "" ["tag", tag] tag]) tags);

pub data Control = Line String | Lines Int;

/// `initial` shows until the user types.
pub data Field = Field { name : String, label : String, control : Control, initial : String };

/// Gives a form's field by its name.
pub type Reader = String -> Input String;

pub form : client: Model -> List Field -> String -> (Reader -> Answer Next) -> View =
  \model fields verb submit. do {
    let valueOf = \field. Map.get field.name model.typed |> Option.withDefault field.initial;
    let read = \name. case List.find (\field. field.name == name) fields {
      Some field => Json.Present (Some (valueOf field));
      None => Json.Absent
    };
    let row = \field. do {
      let bound = [
        Html.name field.name,
        Html.value (valueOf field),
        Html.onInput (Typed field.name)
      ];
      let control = case field.control {
        Line kind => Html.input (Html.type' kind :: bound);
        Lines rows => Html.textarea (Html.rows rows :: bound) []
      };
      Html.label [] [text field.label, control]
    };
    let send = button [class "primary"] [text verb];
    Html.form [Html.onSubmit (Act (\_. submit read))] (List.map row fields ++ [send])
  };

pub narrow : String -> List View -> View = \title content.
  div [class "narrow"] (Html.h1 [] [text title] :: content);

pub note : String -> View = \content. p [class "note"] [text content];
