// error: 4 `serve` runs with no client
saying : String -> Request -server-> Response = \text. \server: _. Http.text 200 text;

serve = saying "hello";
