a = if True then 1;
b = List.map \x. x;
c = { name = "Ada" };
d = do { let x = 1 };
e = if a = 1 then 2 else 3;
f = (1, 2).0;
g = True && False || 1 /= 2;
h = 1 + ;
i = case 1 { };
