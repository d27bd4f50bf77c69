// Conduit, the RealWorld blogging site: `rpcc run --web examples/conduit/conduit.rl`.
import Answer (..);
import Api;
import Articles;
import Html (class, div, nav, text);
import Screen (Screen);
import Screens.Forms;
import Screens.Lists;
import Screens.Reading;
import Ui (..);
import Users (Caller);

serve : Http.Request -server-> Http.Response = \request. case request.path {
  "api" :: path => Api.respond path request;
  _ => Http.page ()
};

load : Url -client-> List (Cmd Message) = \url. [
  Cmd.latest "screen" (Cmd.attempt (\_. Screen.load url) (Loaded url))
];

titleOf : Answer Screen -> String = \screen. case screen {
  Ok (Reading article) => "\{article.title} · Conduit";
  Ok (Person profile _) => "\{profile.username} · Conduit";
  _ => "Conduit"
};

describe : Problem -> String = \(Problem _ subject complaint).
  "\{String.toUpper (String.take 1 subject)}\{String.drop 1 subject} \{complaint}";

update : client: Message -> Model -> (Model, List (Cmd Message)) = \message model. do {
  let idle = model with { isBusy = False };
  case message {
    Visited url => (model with { isBusy = True }, load url);
    Loaded url (Ok (me, screen)) => do {
      Browser.setTitle (titleOf screen);
      let kept = if url == model.url then idle else blank url;
      (kept with { me, screen = Some screen }, [])
    };
    Commented (Ok comments) => (model with { comments = Result.withDefault [] comments }, []);
    Typed name content => (model with { typed = Map.insert name content model.typed }, []);
    Act _ if model.isBusy => (model, []);
    Act work => (model with { isBusy = True, problem = None }, [Cmd.attempt work Acted]);
    Acted (Ok (Ok Refresh)) => (model, load model.url);
    Acted (Ok (Ok Reset)) => (model with { typed = Map.empty }, load model.url);
    Acted (Ok (Ok (Open path))) => do { Browser.push (address path); (model, []) };
    Acted (Ok (Err problem)) => (idle with { problem = Some (describe problem) }, []);
    Acted (Err cause) | Loaded _ (Err cause) | Commented (Err cause) => (
      idle with { problem = Some cause },
      []
    )
  }
};

blank : Url -> Model = \url. Model url None None [] Map.empty None False;

subscriptions : Model -client-> List (Sub Message) = \model. case model.url.path {
  ["article", slug] => [Sub.url Visited, Sub.watch (\_. Articles.comments ByCookie slug) Commented];
  _ => [Sub.url Visited]
};

view : Model -client-> View = \model. do {
  let tabs = case model.me {
    Some name => [
      (["editor"], "New article"),
      (["settings"], "Settings"),
      (["profile", name], name)
    ];
    None => [(["login"], "Sign in"), (["register"], "Sign up")]
  };
  let content = case model.screen {
    None => [note "Loading…"];
    Some (Err problem) => [narrow (describe problem) [link "" [] "Back to the articles"]];
    Some (Ok (Home listing tags)) => Lists.home model listing tags;
    Some (Ok (Person profile listing)) => Lists.person model profile listing;
    Some (Ok (Reading article)) => Reading.article model article;
    Some (Ok (Editor article)) => [Forms.editor model article];
    Some (Ok (Settings user)) => [Forms.settings model user];
    Some (Ok SignIn) => [Forms.signIn model];
    Some (Ok SignUp) => [Forms.signUp model]
  };
  div
    [Html.aria "busy" (if model.isBusy then "true" else "false")]
    [
      Html.header [] [link "brand" [] "conduit", nav [] (List.map (tab model) tabs)],
      Html.main [] content,
      div [class "problem", Html.role "alert"] [text (Option.withDefault "" model.problem)]
    ]
};

init : Url -client-> (Model, List (Cmd Message)) = \url. do {
  Browser.setLanguage "en";
  (blank url with { isBusy = True }, load url)
};

main = App { init, update, view, subscriptions };
