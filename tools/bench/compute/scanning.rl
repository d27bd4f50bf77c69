// Builds a text of assignments in a buffer, and splits its bytes into tokens.
data Token = Number Int | Name Int | Mark Int;

source : Int -> Bytes = \lines. do {
  let text = Buffer.empty ();
  Int.each 0 lines (\i. do {
    Buffer.add "let total = (width + " text;
    Buffer.add (Int.toString (i * 7919 % 10007)) text;
    Buffer.add (if i % 3 == 0 then ") * height;\n" else ") - margin / 2;\n") text
  });
  Bytes.fromString (Buffer.toString text)
};

isDigit : Int -> Bool = \byte. byte >= 48 and byte <= 57;
isLetter : Int -> Bool = \byte. byte >= 97 and byte <= 122;

skip : (Int -> Bool) -> Int -> Bytes -> Int = \test at text.
  if at < Bytes.length text and test (Bytes.at at text) then skip test (at + 1) text else at;

digits : Int -> Int -> Int -> Bytes -> Int = \value at stop text.
  if at == stop then value else digits (value * 10 + Bytes.at at text - 48) (at + 1) stop text;

tokens : List Token -> Int -> Bytes -> List Token = \found at text.
  if at == Bytes.length text then found
  else do {
    let byte = Bytes.at at text;
    if isDigit byte then do { let stop = skip isDigit at text; tokens (Number (digits 0 at stop text) :: found) stop text }
    else if isLetter byte then do { let stop = skip isLetter at text; tokens (Name (stop - at) :: found) stop text }
    else if byte <= 32 then tokens found (at + 1) text
    else tokens (Mark byte :: found) (at + 1) text
  };

weigh : Int -> Token -> Int = \sum token. case token { Number n => sum + n; Name n => sum + 2 * n; Mark n => sum + 3 * n };

main : Int = List.sum (List.map (\n. List.foldl weigh 0 (tokens [] 0 (source (500 + n % 7)))) (List.range 0 6000))
