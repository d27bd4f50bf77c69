store count : Ref Int = ref 0;
square = \x. x * x;
area = square 2.0;
half = square 2 + 0.5;
variable = {l}. \l: x. (show [l], x);
typeArgument = show [Int];
data Array = Array Int;
own : Array = Array.fromList [1]
