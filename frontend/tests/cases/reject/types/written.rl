data Stream {l} a = End;
data Box = Box a;
type Loop = List Loop;
a : List = [];
b : Stream Int = End;
c : Ref Int = ref 1;
d : Int -l-> Int = \x. x;
e = None @t;
