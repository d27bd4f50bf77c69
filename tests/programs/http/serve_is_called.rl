// `serve` is a server function like any other. It may build a client's functions, and share code with the client.

import Html (..);

data Message = Typed String;

greet : String -server-> Unit = \name. println {client} name;

view : String -> Html Message = \name.
  p [] [text name, Element "input" [ValueBind "input" (\typed. do { greet typed; Typed typed })] []];

serve : Request -server-> Response = \request.
  if request.path == [] then Http.page () else Http.html 200 (view (String.join " " request.path));

main = do {
  let response = serve (Http.request "GET" "/a/%3C");
  println (show (response.status, Bytes.toString response.body));
  greet (render (view "b"))
}
