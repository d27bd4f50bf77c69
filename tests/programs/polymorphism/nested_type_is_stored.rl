data Perfect a = One a | Two (Perfect (a, a));
store tree : Ref {server} (Perfect Int) = ref (One 1);

double : forall a. Perfect a -server-> Perfect a = \p. case p { One x => Two (One (x, x)); Two q => Two (double q) };
grow : Unit -server-> Perfect Int = \u. do { tree := double !tree; !tree };

main = do { grow (); grow () }
