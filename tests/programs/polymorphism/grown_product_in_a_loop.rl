// Once this is a loop, its parameter holds a function of a larger type each time round.
// flags: --verify
loop10 : (forall a11. ({l12}. (a11 -l12-> (Int -l12-> (({l7}. (Int -client-> a11)) -l12-> (Int -l12-> Int)))))) =
  \l12: x13. \l12: x14. \l12: x15. \l12: x16.
    if x16 < 1 or x16 > 4 then 0
    else
      loop10 @(a11, a11) {l12}
        ((x15 {client} 0), x13)
        0
        ({l17}. (\client: x18. (x13, x13)))
        (x16 - 1);
main : Int = do {
  println
    (show @(Result (Int, Unit) String)
      (try @(Int, Unit) (\_. do {
        let x21 : Int = (loop10 @Int {client} 0 0 ({l19}. (\client: x20. 0)) 0);
        ((loop10 @Int {client} 0 0 ({l22}. (\client: x23. 0)) 0), ())
      })));
  0
};
