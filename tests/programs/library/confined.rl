// A store and a host function leave the server only inside a seal or a lambda that the user wrote.
store count : Ref {server} Int = ref 0;
refused : (Unit -client-> a) -client-> Bool = \attempt. Result.isErr (try attempt);

main = do {
  println (show (refused (\_. (\server: _. Some count) ()), refused (\_. (\server: _. Sys.env) ())));
  println (show (refused (\_. (\server: _. let { cell = count } \client: _. !cell end) () ())));
  println (show (refused (\_. (\server: _. List.map Crypto.sha256) ())));
  let bump = (\server: _. let { cell = count } \server: _. do { cell := !cell + 1; !cell } end) ();
  let sealed = (\server: _. Sealed.seal count) ();
  (bump (), bump (), sealed, (\server: seal. !(Sealed.unseal seal)) sealed, try (\_. sealed == sealed))
}
