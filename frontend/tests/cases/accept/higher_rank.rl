type Id = {l}. forall a. a -l-> a;
data Box = Box Id;
data Tools = Tools { keep : Id };
id : Id = \x. x;
both = \(f : Id). (f {server} 1, f "a");
later : Int -client-> forall a. a -client-> a = \n. \(x : a). x;
choose : Bool -client-> Id = \b. if b then id else \x. x;
kept : Id = choose True;
shallow : Int -client-> Int -client-> Int = later;
ids : List Id = Cons @Id id (Nil @Id);
pair : (Id, Int) = (\x. x, 1);
main = (
  both id, both (\x. x), (\x. x) |> both, id |> both, case Box id { Box f => (f 1, f True) },
  (Tools { keep = id }).keep 1, later 1 "a", kept 1, shallow 1 2, id @Id id 1,
  case ids { f :: _ => f 1; [] => 0 }, case pair { (f, n) => f n }, (\x. x : forall a. a -client-> a) 1
)
