// Amounts as whole cents, so that no sum is ever rounded.
// These functions run on whichever tier calls them.

digits : String -> Option Int = \text.
  if String.length text <= 12
      and List.all (\code. code >= '0' and code <= '9') (String.toCodes text) then String.toInt text
  else None;

/// Reads `12`, `12.5` or `12.50`.
pub parse : String -> Option Int = \text. case String.split "." text {
  [whole] => Option.map (\units. units * 100) (digits whole);
  [whole, fraction] if String.length fraction <= 2 => do {
    let? units = digits whole;
    let? cents = digits (String.padRight 2 "0" fraction);
    Some (units * 100 + cents)
  };
  _ => None
};

pub format : Int -> String = \cents.
  if cents < 0 then "-" ++ format (-cents)
  else "\{cents / 100}." ++ String.padLeft 2 "0" (show (cents % 100));

/// Equal parts that add up to the amount. The first parts get the odd cents.
pub divide : Int -> Int -> List Int = \parts cents.
  List.initialize parts (\index. cents / parts + (if index < cents % parts then 1 else 0));
