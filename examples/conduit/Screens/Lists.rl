// The screens that list articles: the home page and a profile.
import Articles (Article, Listing);
import Html (a, class, div, h1, h2, nav, p, text);
import Screen;
import Ui (..);
import Users (Profile);

preview : client: Model -> Article -> View = \model article.
  Html.article
    [class "preview", Html.key article.slug]
    [
      byline article.author article.createdAt [favoriteButton model article],
      h2 [] [link "" ["article", article.slug] article.title],
      p [] [text article.description],
      tagList article.tagList
    ];

pager : Url -> Int -> View = \url count. do {
  let (page, last) = (Screen.pageOf url, (count - 1) / Screen.pageSize + 1);
  let turn = \to label.
    if to < 1 or to > last then Html.span [] []
    else a [Html.href (Url.toString (url with { query = [("page", show to)] }))] [text label];
  let links = [
    turn (page - 1) "← Newer",
    note "Page \{page} of \{last}",
    turn (page + 1) "Older →"
  ];
  if last > 1 then nav [class "pager", Html.aria "label" "Pages"] links else Html.none
};

list : client: Model -> List (List String, String) -> Listing -> View = \model tabs listing. do {
  let previews = List.map (preview model) listing.articles;
  div [] [
    nav [class "tabs", Html.aria "label" "Lists"] (List.map (tab model) tabs),
    div [] (if List.isEmpty previews then [note "No articles are here yet."] else previews),
    pager model.url listing.articlesCount
  ]
};

pub home : client: Model -> Listing -> List String -> List View = \model listing tags. do {
  let own = if model.me == None then [] else [(["feed"], "Your feed")];
  let chosen = case model.url.path { path @ ["tag", tag] => [(path, "#\{tag}")]; _ => [] };
  [
    div [class "banner"] [h1 [] [text "conduit"], p [] [text "A place to share what you know."]],
    div
      [class "columns"]
      [
        list model (own ++ [([], "Global feed")] ++ chosen) listing,
        Html.aside [] [h2 [] [text "Popular tags"], tagList tags]
      ]
  ]
};

pub person : client: Model -> Profile -> Listing -> List View = \model profile listing. do {
  let (name, path) = (profile.username, ["profile", profile.username]);
  let control =
    if model.me == Some name then link "button" ["settings"] "Edit profile"
    else followButton model profile;
  let bio = p [] [text (Option.withDefault "" profile.bio)];
  [
    div [class "banner person"] [avatar profile, h1 [] [text name], bio, control],
    list model [(path, "Articles"), (path ++ ["favorites"], "Favorites")] listing
  ]
};
