data List a = Nil | Cons a (List a);
data Option = None | Some Int;
data Map = Map;
data Int' = True;
ref = \x. x;
show = \print. print;
fail = 1;
main = let { ref = ref 1; ref = ref + fail } ([ref], Some 1, Map, True, show 2, Prelude.show (List.range 1 3), !(Prelude.ref 1)) end
