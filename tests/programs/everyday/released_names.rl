// A program of the first release keeps its meaning, whatever words and types the language has gained.
import Html (..);

data Time = Time { hour : Int, path : String };
data Set a = Empty | Set a (Set a);
data Index = Index Int | Null | Text String;
data Lazy {l} a = Lazy (Unit -l-> a);
type Url = String;
type Bytes = List Int;

test = \name. name ++ " passes";
opaque = 1;
migrate : Url = "south";
foreign = \x' y'. x' + y';
serve : Bytes = [2];

hourOf = \time. time.hour;
pathOf = \time. time.path;
twice = \text. text ++ text;
annotated = (\x. Lazy {l} (\_. x) : {l}. Int -l-> Lazy {l} Int);
colour = \a'b'. case Null { Null => a'b'; _ => 0 };

main = do {
  println (test "it");
  println (show (hourOf (Time 9 "p"), pathOf (Time 9 "p"), Set 1 Empty, [Index 1, Text "t"]));
  println (show (foreign opaque 2, migrate, serve, twice "\\{x}", colour 4));
  println (render (text "a"));
  case annotated {server} 5 { Lazy f => f () }
}
