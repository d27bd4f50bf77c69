// Generated, then shrunk: a value of a grown type is captured by a lambda for the other tier.
loop10 : ({l11}. ({l12}. ({l13}. ((forall a7. (a7 -l12-> (String -l13-> a7))) -client-> (Int -client-> (Int -client-> Int)))))) =
  \client: x14. \client: x15. \client: x16.
    if x16 < 1 or x16 > 4 then (x14 @Int 0 "")
    else
      loop10 {server} {l13} {l11}
        (@a17. (\l13: x18. (x14 @(String -l11-> a17) (\l11: x19. x18) "")))
        1
        (x16 - 1);
x25 : ({l23}. (Int -client-> Int)) = (\client: x24. 0);
main : Int = do {
  let x28 : (Int -client-> Int) = (case try @(Int -client-> Int) (\client: _. (\client: x26. 0)) {
    Ok value => value;
    Err problem => do { println problem; (\client: x27. 0) }
  });
  println
    (show @(Result (Int, Unit) String)
      (try @(Int, Unit) (\_. do {
        let x37 : ({l32}. (Int -client-> (Int -client-> (Int -client-> (Int -client-> Int))))) =
          (\client: x33 x34 x35 x36. 0);
        (
          (x37 {client} 2 0 0 (do {
            let x41 : Int = (loop10 {client} {client} {client} (@a38. (\client: x39 x40. x39)) 0 3);
            0
          })),
          ()
        )
      })));
  0
};
