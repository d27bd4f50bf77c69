a = \x. match x with
  | None -> 0
  | Some y -> y;
b = \x. match x { None => 0; Some y => y };
c = \x. case x of None -> 0;
d = \x. case x { None -> 0; _ => 1 };
