// The screens that are one form: signing in and up, the settings and the editor.
import Answer (..);
import Articles (Article, Draft);
import Ui (..);
import Users (Account, Caller, User);

enter : server: Bool -> Account -> Answer Unit = \isNew account.
  (if isNew then Users.signUp account else Users.logIn account) |> Result.map Users.remember;

account : Reader -> Account = \read.
  Account (read "username") (read "email") (read "password") (read "bio") (read "image");

email = \initial. Field "email" "Email" (Line "email") initial;
username = \initial. Field "username" "Username" (Line "text") initial;
password = \label. Field "password" label (Line "password") "";

/// Any address that needs a user shows this form, and then its own screen.
pub signIn : Model -client-> View = \model. do {
  let next = if model.url.path == ["login"] then Open [] else Reset;
  let submit = \read. enter False (account read) |> Result.map (\_. next);
  let fields = [email "", password "Password"];
  narrow "Sign in" [form model fields "Sign in" submit, link "" ["register"] "Need an account?"]
};

pub signUp : Model -client-> View = \model. do {
  let submit = \read. enter True (account read) |> Result.map (\_. Open []);
  let fields = [username "", email "", password "Password"];
  narrow "Sign up" [form model fields "Sign up" submit, link "" ["login"] "Have an account?"]
};

pub settings : client: Model -> User -> View = \model user. do {
  let fields = [
    username user.username,
    email user.email,
    Field "image" "Address of your picture" (Line "url") (Option.withDefault "" user.image),
    Field "bio" "About you" (Lines 4) (Option.withDefault "" user.bio),
    password "New password, if you want one"
  ];
  let submit = \read. do {
    let password =
      if read "password" == Json.Present (Some "") then Json.Absent else read "password";
    let? User { username } = Users.update ByCookie (account read with { password });
    Ok (Open ["profile", username])
  };
  let leave = action "danger" "Sign out" (Open []) (\_. Ok (Users.logOut ()));
  narrow "Settings" [form model fields "Save settings" submit, leave]
};

pub editor : client: Model -> Option Article -> View = \model old. do {
  let field = \name label control (initial : Article -> String).
    Field name label control (Option.map initial old |> Option.withDefault "");
  let fields = [
    field "title" "Title" (Line "text") (.title),
    field "description" "What is it about?" (Line "text") (.description),
    field
      "body"
      "Your article, in Markdown"
      (Lines 14)
      (\article. Json.withDefault "" article.body),
    field
      "tags"
      "Tags, with commas between"
      (Line "text")
      (\article. String.join ", " article.tagList)
  ];
  let submit = \read. do {
    let tags = optional None (read "tags") |> Option.withDefault "" |> String.split ",";
    let draft = Draft (read "title") (read "description") (read "body") (Json.Present (Some tags));
    let? Article { slug } = case old {
      Some article => Articles.update ByCookie article.slug draft;
      None => Articles.publish ByCookie draft
    };
    Ok (Open ["article", slug])
  };
  narrow
    (if old == None then "New article" else "Edit article")
    [form model fields "Publish" submit]
};
