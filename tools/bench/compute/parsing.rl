// Parser combinators, which work out arithmetic as they read it.
type Parser {l} a = List Int -l-> Option (a, List Int);

satisfy : {l}. (Int -l-> Bool) -l-> Parser {l} Int = \test input.
  case input { first :: rest if test first => Some (first, rest); _ => None };
succeed : {l}. a -l-> Parser {l} a = \value input. Some (value, input);
andThen : {l}. Parser {l} a -l-> (a -l-> Parser {l} b) -l-> Parser {l} b = \parser next input.
  case parser input { Some (value, rest) => next value rest; None => None };
orElse : {l}. Parser {l} a -l-> Parser {l} a -l-> Parser {l} a = \first second input.
  case first input { None => second input; found => found };
many : {l}. Parser {l} a -l-> Parser {l} (List a) = \parser input.
  orElse (andThen parser (\item. andThen (many parser) (\items. succeed (item :: items)))) (succeed []) input;
symbol : {l}. Int -l-> Parser {l} Int = \code. satisfy (\next. next == code);

chain : {l}. Parser {l} Int -l-> Int -l-> (Int -l-> Int -l-> Int) -l-> Parser {l} Int = \operand sign combine.
  andThen operand (\first. andThen (many (andThen (symbol sign) (\_. operand))) (\rest. succeed (List.foldl combine first rest)));

number : {l}. Parser {l} Int = \input. do {
  let digit = satisfy (\code. code >= 48 and code <= 57);
  andThen digit (\first. andThen (many digit) (\rest. succeed (List.foldl (\n d. n * 10 + d - 48) 0 (first :: rest)))) input
};
factor : {l}. Parser {l} Int = \input.
  orElse number (andThen (symbol 40) (\_. andThen sum (\value. andThen (symbol 41) (\_. succeed value)))) input;
product : {l}. Parser {l} Int = \input. chain factor 42 (\a b. a * b % 10007) input;
sum : {l}. Parser {l} Int = \input. chain product 43 (\a b. (a + b) % 10007) input;

sample : Int -> String = \depth.
  if depth == 0 then "123" else "(" ++ sample (depth - 1) ++ "+45*" ++ sample (depth - 1) ++ ")*" ++ Int.toString depth;

main : Int = do {
  let input = String.toCodes (sample 10);
  List.sum (List.map (\n. case sum (48 + n % 10 :: 43 :: input) { Some (value, _) => value; None => 0 }) (List.range 0 1500))
}
