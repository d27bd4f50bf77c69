f = \x. let { a = x; b = a; } case b { 0 => do { a; }; _ => let {} b end; } end;
main = f 1;
