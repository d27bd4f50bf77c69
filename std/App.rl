/// Pages with addresses, commands and subscriptions. With `--web`, a `main` of this type fills the body of the page,
/// and the server gives that page for any path that nothing else takes.

/// `init` makes the first model from the page's address, and `update` the next from a message. Both also give
/// commands, which start once the model's `view` is shown. `subscriptions` says what else gives messages meanwhile.
pub data App a m = App {
  init : Url -client-> (a, List (Cmd m)),
  update : m -client-> a -client-> (a, List (Cmd m)),
  view : a -client-> Html m,
  subscriptions : a -client-> List (Sub m),
};

// What a page does with a `main` that is an `App`.
startApp : App a m -client-> Unit = \(App init update view subscriptions).
  start None (\address. init (Browser.urlOf address)) update view subscriptions;

// The same for the fields of a `Page`. A program may declare that type and `Html` itself, so the view has any type.
startPage : client: a -> (a -> html) -> (m -> a -> a) -> String -> Unit = \first view update selector.
  start (Some selector) (\_. (first, [])) (\message model. (update message model, [])) view (\_. []);

start :
  client: Option String -> (String -> (a, List (Cmd m))) -> (m -> a -> (a, List (Cmd m))) -> (a -> html)
    -> (a -> List (Sub m)) -> Unit
  = \selector init update view subscriptions. runPage (Html.rules, selector, init, update, view, subscriptions);

runPage : a -client-> Unit = %run_page;
