word = 'ab';
nothing = '';
escape = '\q';
right = List.map (+ 1) [1];
left = List.map (1 +) [1];
lazy = List.foldl (and) True [];
outside = \x. let? y = x;
inLet = \x. let { let? y = x } y end;
postfix = \x. do { let y = x?; y };
part = \x. case x { Some pair @ (a, b) => a };
bar = \x. case x { | None => 0 }
