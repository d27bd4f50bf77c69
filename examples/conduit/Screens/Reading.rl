// An article, with its comments.
import Articles (Article, Comment);
import Html (class, div, h1, h2, p, text);
import Markdown;
import Ui (..);
import Users (Caller);

comment : client: Model -> String -> Comment -> View =
  \model slug (Comment { id, body, createdAt, author }). do {
    let delete =
      action "danger" "Delete comment" Refresh (\_. Articles.removeComment ByCookie slug id);
    div
      [class "comment", Html.key (show id)]
      [
        p [] [text body],
        byline author createdAt (if model.me == Some author.username then [delete] else [])
      ]
  };

reply : client: Model -> String -> View = \model slug.
  if model.me == None then p [] [link "" ["login"] "Sign in to comment."]
  else
    form
      model
      [Field "comment" "Write a comment" (Lines 3) ""]
      "Post comment"
      (\read. Articles.comment ByCookie slug (read "comment") |> Result.map (\_. Reset));

body : String -client-> View = \source. div [class "prose"] (Markdown.toHtml source);

pub article : client: Model -> Article -> List View = \model article. do {
  let Article { slug, title, author, createdAt } = article;
  let controls =
    if model.me != Some author.username then [followButton model author]
    else [
      link "button" ["editor", slug] "Edit",
      action "danger" "Delete" (Open []) (\_. Articles.remove ByCookie slug)
    ];
  [
    div
      [class "banner headline"]
      [h1 [] [text title], byline author createdAt (controls ++ [favoriteButton model article])],
    div
      [class "narrow"]
      [
        Html.lazy body (Json.withDefault "" article.body),
        tagList article.tagList,
        h2 [] [text "Comments"],
        div [Html.aria "live" "polite"] (List.map (comment model slug) model.comments),
        reply model slug
      ]
  ]
};
