type = 1;
f = \end. 1;
g = let { data = 1 } 2 end;
