// Every quantifier written out, over data types of the program's own.
data List a = Nil | Cons a (List a);
data Stream {l} a = SNil | SCons a (Unit -l-> Stream {l} a);

first : {l}. forall a. Stream {l} a -l-> List a
  = {l}. @a. \l: s. case s { SNil => Nil @a; SCons x rest => Cons @a x (Nil @a) };

mapStream : {l1 l2 l3}. forall a b. ((a -l1-> b) -l2-> Stream {l1} a -l3-> Stream {l1} b)
  = {l1 l2 l3}. \l2: f. \l3: xs. case xs {
      SNil => SNil {l1} @b;
      SCons y ys => SCons {l1} (f y) (\l1: unit. mapStream {l1 l2 l3} f (ys ()))
    };

main : List Int = let {
  ones : Stream {client} Int = SCons {client} 1 (\client: unit. SNil);
  cell : Ref {server} Int = ref {server} 2;
  _ : () = cell := !cell + 1
} first {client} (mapStream {client server} (\client: n. n + !cell) ones) end
