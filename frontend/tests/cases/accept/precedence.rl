r = ref True;
main = do {
  r := 1 + 2 * -3 % 4 - 5 < 6 == True and False or not !r |> not;
  ("a" ++ "b" ++ "c" == "d", 1 + 1 :: 2 :: [] == [], 1 + if True then 2 else 3 + 4, 1 :: case 2 { n => [n] })
}
