// Fields by their names alone, `if` without `else`, `++` on lists, and operators and fields as functions.
data User = User { name : String, age : Int };
data Team = Team { lead : User };
data Lazy {l} a = Lazy (Unit -l-> a);
data Wrap = Wrap { l : Int };

delay : {l}. a -l-> Lazy {l} a = \x. Lazy {l} (\_. x);
wrap = \l. Wrap { l };
join = \a b. a ++ b;
twice = \xs. xs ++ xs ++ [0];
onServer : List a -server-> List a = \xs. xs ++ xs;

main = do {
  let (name, age) = ("Ada", 36);
  let lead = User { name, age };
  let team = Team { lead };
  println (show (Some Team { lead } == Some team, User { age = 3, name }, wrap 1, Team { lead }.lead.age));
  println (show (let { age = 37 } lead with { age } end, case delay 5 { Lazy f => f () }));
  if age > 30 then println "over thirty";
  if age > 40 then println "over forty" else if age > 50 then println "over fifty";
  if age > 30 then if age > 40 then println "old" else println "nearest";
  let glue = \a b. a ++ b;
  println (show (join "a" "b", twice [1], onServer ["s"], glue [1] [2], 0 :: [1] ++ 2 :: [] ++ []));
  println (show (List.foldl (+) 0 [1, 2, 3], List.foldl (*) 1.0 [2.0, 3.5], (-) 5 2, (/) 7 2, (%) 7 2));
  println (show (List.foldr (::) [] [1, 2], List.foldr (++) [] [[1], [2]], (++) "a" "b", (|>) 1 show));
  println (show ((==) 1 1, (!=) 1 1, (<) 1 2, (<=) 3 2, (>) "b" "a", (>=) 1 2));
  let cell = ref 1;
  (:=) cell 2;
  (List.map (!) [cell], List.map (.name) [lead], List.map (.lead.age) [team])
}
