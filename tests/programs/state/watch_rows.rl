// A watch of a stream of rows, or of an index, sees the rows that enter and leave the part that it has read.

data Post = Post { topic : String, title : String };

store posts : Table Int Post;
store byTopic : Index String Int Post = Index.on posts (\_ post. [post.topic]);

put : Int -server-> String -server-> String -server-> Unit = \id topic title.
  Table.put id (Post topic title) posts;

around : (Unit -server-> a) -client-> (Unit -client-> Unit) -client-> List a = \query action. do {
  let results = Live.watch query;
  action ();
  Stream.toList (Stream.take 2 results)
};

latest : Unit -server-> List Int = \_.
  Table.falling Range.all posts |> Stream.take 2 |> Stream.toList |> List.map fst;

titles : String -server-> Unit -server-> List String = \topic _.
  Index.rising (Range.only topic) byTopic |> Stream.toList |> List.map (\(_, post). post.title);

main = do {
  println (show (around latest (\_. put 1 "tea" "Green")));
  println (show (around latest (\_. put 5 "tea" "Black")));
  println (show (around latest (\_. put 3 "jam" "Plum")));
  println (show (around (titles "tea") (\_. put 3 "tea" "White")));
  println (show (around (titles "tea") (\_. put 3 "tea" "Yellow")));
  println (show (around (\_. Index.count (Range.only "tea") byTopic) (\_. put 1 "jam" "Fig")));
  println (show (around (\_. Table.count (Range.below 4) posts) (\_. put 2 "jam" "Lime")))
};
