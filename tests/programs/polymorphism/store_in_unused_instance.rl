// A callback names a store only in a polymorphic value that nothing instantiates, so it does not capture the store.
store count : Ref {server} Int = ref 7;

data Holder = Holder (forall a. a -server-> Int);

make : Unit -server-> Unit -client-> Int = \_. do {
  let cell = count;
  \client: _. case Holder (@a. \server: (_ : a). !cell) { Holder _ => 1 }
};

main = make () ()
