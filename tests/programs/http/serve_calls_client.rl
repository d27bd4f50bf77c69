// error: 4 `serve` may not call the client
ask : Unit -client-> String = \_. read ();

server routes = [("/", \server: _. Http.text 200 (ask ()))];

serve : Request -server-> Response = \request. Option.expect "no route" (List.lookup "/" routes) request;
