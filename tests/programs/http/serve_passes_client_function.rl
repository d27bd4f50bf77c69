// error: 4 `serve` may not call the client
shout : String -client-> String = \text. String.toUpper text;

twice : {l}. (String -l-> String) -server-> String -server-> String = \f text. f (f text);

serve : Request -server-> Response = \request. Http.text 200 (twice shout request.method);
