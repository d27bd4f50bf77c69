// A program's own types, constructors and fields win over the library's, and have none of their special forms.
data Time = Time { hour : Int, minute : Int };
data Set a = Set (List a);
data Bytes = Empty | Bytes Int;
data Value = Text String | Null;
data Page = Page { path : String };

hourOf = \time. time.hour;
pathOf = \page. page.path;

main = do {
  let own = (Time 9 5, Set [2, 1], [Empty, Bytes 1], [Text "a", Null]);
  println (show own);
  println (Json.encode own);
  (hourOf (Time 9 5), pathOf (Page "/"), Set.toList (Set.fromList [2, 1]), Time.toIso (Time.fromMillis 0))
}
