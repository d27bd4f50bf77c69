// error: 2 server function
ask : {l m}. Unit -l-> String = \_. read {m} ();
main = ask {client server} ()
