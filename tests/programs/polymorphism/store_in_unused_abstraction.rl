// A callback names a store only in a location abstraction that nothing instantiates, so it does not capture the store.
store count : Ref {server} Int = ref 7;

ignore : ({l}. Int -client-> Int) -client-> Int = \_. 1;

make : Unit -server-> Unit -client-> Int = \_. do {
  let cell = count;
  \client: _. ignore ({l}. \client: _. !cell)
};

main = make () ()
