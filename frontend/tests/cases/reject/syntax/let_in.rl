a = let x = 1 in x + 1;
b = let { x = 1 } in x end;
let c = 3;
main = a + b + c
