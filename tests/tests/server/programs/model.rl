// Random writes, rollbacks, scans and cursors, each checked against a `Map`. The input is a seed and a number of steps.
data Row = Row { owner : Int, name : String, tags : List String, padding : String };

store rows : Table String Row;
store byOwner : Index (Int, String) String Row = Index.on rows (\_ row. [(row.owner, row.name)]);
store byTag : Index String String Row = Index.counted rows (\_ row. row.tags);
store byPlainTag : Index String String Row = Index.on rows (\_ row. row.tags);
store byName : Index String String Row = Index.unique rows (\_ row. names row);

names : Row -> List String = \row. if row.owner == 0 then [row.name] else [];

type Model = Map String Row;

data Source = Rows | Owner Int | Tag | PlainTag | Name;
data Bounds = All | Only | From | Above | Below | Through | Between | Inclusive | Prefix;
data Query = Query {
  source : Source,
  bounds : Bounds,
  low : String,
  high : String,
  isFalling : Bool
};

// A cursor, with the entry that it gave last.
data Cursor = Cursor Query (Option (String, String)) (Unit -server-> Stream {server} (String, Row));

type Dice = Ref {server} Random;

server roll : Int -server-> Dice -server-> Int = \sides dice. do {
  let (number, next) = Random.int 0 sides !dice;
  dice := next;
  number
};

server pick = \dice. do {
  // Keys around the 1,024 bytes by which a store sorts.
  let length =
    Array.at (roll 10 dice) (Array.fromList [0, 0, 0, 0, 0, 1008, 1013, 1021, 1022, 1100]);
  String.repeat length "x" ++ show (roll 40 dice)
};

server newRow = \dice. Row {
  owner = roll 3 dice,
  name = pick dice,
  tags = List.map (\_. String.dropEnd 1 (pick dice)) (List.range 0 (roll 4 dice)),
  padding = String.repeat (if roll 40 dice == 0 then 17000 else 1) "p"
};

server newQuery = \dice. Query {
  source = Array.at (roll 5 dice) (Array.fromList [Rows, Owner (roll 3 dice), Tag, PlainTag, Name]),
  bounds =
    Array.at
      (roll 10 dice)
      (Array.fromList [All, All, Only, From, Above, Below, Through, Between, Inclusive, Prefix]),
  low = String.dropEnd (roll 2 dice) (pick dice),
  high = pick dice,
  isFalling = roll 2 dice == 0
};

range : Query -> Range String = \(Query { bounds, low, high }). case bounds {
  All => Range.all;
  Only => Range.only low;
  From => Range.from low;
  Above => Range.above low;
  Below => Range.below low;
  Through => Range.through low;
  Between => Range.between low high;
  Inclusive => Range.inclusive low high;
  Prefix => Range.startingWith low
};

admits : Query -> String -> Bool = \(Query { bounds, low, high }) key. case bounds {
  All => True;
  Only => key == low;
  From => key >= low;
  Above => key > low;
  Below => key < low;
  Through => key <= low;
  Between => low <= key and key < high;
  Inclusive => low <= key and key <= high;
  Prefix => String.startsWith low key
};

// What the query must give: the key in the index and the row's own key, and then the row.
expected : Query -> Model -> List ((String, String), Row) = \query model. do {
  let keys = \key row. case query.source {
    Rows => [key];
    Owner owner => if row.owner == owner then [row.name] else [];
    Tag | PlainTag => List.unique row.tags;
    Name => names row
  };
  let entries = \(key, row).
    List.map (\each. ((each, key), row)) (List.filter (admits query) (keys key row));
  let rising = List.sortBy fst (List.concatMap entries (Map.toList model));
  if query.isFalling then List.reverse rising else rising
};

server scan : Query -server-> Stream {server} (String, Row) = \query. do {
  let within = range query;
  let named = \index.
    if query.isFalling then Index.falling within index else Index.rising within index;
  case query.source {
    Rows => if query.isFalling then Table.falling within rows else Table.rising within rows;
    Owner owner if query.isFalling => Index.falling (Range.under owner within) byOwner;
    Owner owner => Index.rising (Range.under owner within) byOwner;
    Tag => named byTag;
    PlainTag => named byPlainTag;
    Name => named byName
  }
};

server count : Query -server-> Int = \query. case query.source {
  Rows => Table.count (range query) rows;
  Owner owner => Index.count (Range.under owner (range query)) byOwner;
  Tag => Index.count (range query) byTag;
  PlainTag => Index.count (range query) byPlainTag;
  Name => Index.count (range query) byName
};

check : String -> Query -> Bool -> Unit = \what query holds.
  if not holds then fail "\{what} differs from the model, for \{query}";

server open = \query. Cursor query None (\_. scan query);

server advance : Int -server-> Model -server-> Cursor -server-> Option Cursor =
  \size model (Cursor query last rest). do {
    let isLater = \(place, _). case last {
      Some given => if query.isFalling then place < given else place > given;
      None => True
    };
    let wanted = List.take size (List.filter isLater (expected query model));
    let (page, next) = Stream.page size (rest ());
    check "a page" query (page == List.map (\((_, key), row). (key, row)) wanted);
    if List.length page < size then None
    else Some (Cursor query (Option.map fst (List.last wanted)) next)
  };

server put : Dice -server-> Model -server-> Model = \dice model. do {
  let (key, row) = (pick dice, newRow dice);
  let clashes = \(other, its). other != key and names row != [] and names its == names row;
  case (Result.attempt (\_. Table.put key row rows), List.any clashes (Map.toList model)) {
    (Ok _, False) => Map.insert key row model;
    (Err message, True) if String.contains "`byName`" message => model;
    (result, _) => fail "a put gave \{result}"
  }
};

type World = (Model, List Cursor);

server act : Dice -server-> World -server-> World = \dice (model, cursors). case (
    roll 20 dice,
    newQuery dice
  ) {
  (0 | 1, _) =>
    let { key = pick dice } do { Table.remove key rows; (Map.remove key model, cursors) } end;
  (2, _) => do {
    let undone = Result.attempt (\_. do { let _ = acts 4 dice (model, cursors); fail "undone" });
    case undone { Err "undone" => (); Err message | Ok message => fail message };
    (model, cursors)
  };
  (3, _) => Result.orFail (Result.attempt (\_. acts 3 dice (model, cursors)));
  (4 | 5, query) => do {
    check "a count" query (count query == List.length (expected query model));
    (model, cursors)
  };
  (6, query) => do {
    let keys =
      List.map
        (\((tag, _), _). tag)
        (expected (query with { source = Tag, isFalling = False }) model);
    let tallies =
      List.map (\tag. (tag, List.count (\other. other == tag) keys)) (List.unique keys);
    List.each
      (\index. check "a tally" query (Stream.toList (Index.counts (range query) index) == tallies))
      [byTag, byPlainTag];
    (model, cursors)
  };
  (7 | 8, query) => (
    model,
    List.take 4 (Option.toList (advance (1 + roll 50 dice) model (open query)) ++ cursors)
  );
  (9 | 10 | 11, _) => (model, List.filterMap (advance (1 + roll 3 dice) model) cursors);
  (12, query) => case expected query model {
    ((_, key), _) :: _ => do { Table.remove key rows; (Map.remove key model, cursors) };
    [] => (model, cursors)
  };
  _ => (put dice model, cursors)
};

server acts : Int -server-> Dice -server-> World -server-> World = \count dice world.
  if count == 0 then world else acts (count - 1) dice (act dice world);

step : Int -server-> Bool -server-> World -server-> World = \seed fails world. do {
  let after = acts 12 (ref (Random.seed seed)) world;
  if fails then fail "the step is undone" else after
};

// Each index is what its function makes of the table, and the table is the model.
audit : Model -server-> Bool = \model. do {
  let stored = Map.fromList (Table.toList rows);
  let whole = \source. Query { source, bounds = All, low = "", high = "", isFalling = False };
  List.each
    (\source. do { let _ = advance 100000 stored (open (whole source)); () })
    [Rows, Owner 0, Owner 1, Owner 2, Tag, PlainTag, Name];
  stored == model
};

run : Int -client-> Int -client-> World -client-> World = \seed left world.
  if left == 0 then world
  else case try (\_. step (seed * 1000003 + left) (left % 7 == 0) world) {
    Ok next => run seed (left - 1) next;
    Err "the step is undone" => run seed (left - 1) world;
    Err message => fail "step \{left}: \{message}"
  };

main : Unit = case List.filterMap String.toInt (String.words (read ())) {
  [seed, steps] =>
    let { (model, _) = run seed steps (Map.empty, []) }
      println "\{audit model} \{Map.size model > 0}"
    end;
  _ => fail "expected a seed and a number of steps"
};
