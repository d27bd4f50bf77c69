// Fetches the address in the page's fragment, and shows what came of it.
report : String -client-> String = \url. case Http.postJson url [1] {
  Ok response => "\{response.status} \{Option.withDefault "?" (Bytes.toString response.body)}";
  Err reason => reason;
};

main = App {
  init = \url. ("waiting", [Cmd.run (\_. report (Option.withDefault "" url.fragment))]),
  update = \text _. (text, []),
  view = \text. Html.p [] [Html.text text],
  subscriptions = \_. [],
}
