-- the answer
a = 42; # in Python
/* in C */
(* in OCaml *)
b = a -- and some more words
