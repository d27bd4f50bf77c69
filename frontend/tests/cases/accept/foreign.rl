// `foreign`, `c` and `js` are names wherever they start no foreign item.
pub foreign foreign : Int -> Int = c "labs";
pub foreign c : Float -> Float = js "glue.js" "cbrt", c "cbrt";
pub foreign js : a -client-> Sub (List a) = js "glue.js" "watch";

main = foreign 1
