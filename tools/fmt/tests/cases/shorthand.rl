greet=\user."Hello \{ user.name }, \{f "nested \{1}"}";
make=\name.User{name,age='a',};
lone=\name.(User{name}) with{name};
sum=\a b.do{let? x=a;let?(y,_):(Int,Int)=b;Some(x+y)};
sections=(List.map(.owner.name)users,List.foldl( * )0 numbers,( ! ),(::));
warn=\n.if n>0 then println "positive" else if n<0 then println "negative";
size=\shape.case shape{all@(Circle n|Square n)=>n;
  Triangle|Pentagon|Hexagon|Heptagon|Octagon|Nonagon|Decagon|Hendecagon|Dodecagon|Tridecagon|Tetradecagon|Pentadecagon=>0};
commented="a \{ // why
  1} b" // after
