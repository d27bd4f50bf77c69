missing = \x. case x { Some n | None => n };
extra = \x. case x { None | Some n => n };
twice = \x. case x { (a, 0) | (a, a) => a };
named = \x. case x { a @ Some a => 1; _ => 0 };
data Lazy {l} a = Lazy (Unit -l-> a);
data User = User { name : String };
location = Lazy {sever} (\_. 1);
field = User { name }
