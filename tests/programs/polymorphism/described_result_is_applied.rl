// A function whose result has a described type may return a function, which takes the rest of the arguments.
data Delayed {l} a = Now a | Later (Delayed {l} (Unit -l-> a));

delay : {l}. forall a. Int -l-> a -l-> Delayed {l} a = \n x. if n == 0 then Now x else Later (delay (n - 1) (\_. x));
force : {l}. forall a. Delayed {l} a -client-> a = \delayed. case delayed { Now x => x; Later rest => force rest () };

main = (force (delay {client} 1 1.5), force (delay {client} 3 "text"), force (delay {server} 3 2.5))
