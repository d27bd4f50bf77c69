one = 1;
a = one 2;
b = not True False;
c = one {client};
d = not @Int;
e = Some 1 2;
f = case None { Some => 1; _ => 0 };
