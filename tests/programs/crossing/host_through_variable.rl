// The same function is fine at every pair of locations but that one.
ask : {l m}. Unit -l-> String = \_. read {m} ();
main = (ask {client client} (), ask {server server} (), ask {server client} ())
