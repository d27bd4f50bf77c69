// error: 2 may not call the client
greet : Unit -server-> String = \_. here {client} ();
server greeting : String = greet ();
main = (\server: _. greeting) ()
