// Each secret passes through the same functions and containers as a value that the client uses.
// not-in-client: SRVONLY_reference
// not-in-client: SRVONLY_list
// not-in-client: SRVONLY_record
data P = P ({l}. String -l-> Bool);
data Both = Both { near : P, far : P };

open : P -> P = \p. p;
use : {l}. P -l-> Bool = \(P f). f {l} "x";
plain = P (\x. x == "");

onServer : Unit -server-> List Bool = \u. do {
  let cell = ref {server} (P (\x. x == "SRVONLY_reference"));
  let both = Both { near = plain, far = P (\x. x == "SRVONLY_record") };
  [use !cell, use both.far, use {client} both.near] ++ List.map use [open (P (\x. x == "SRVONLY_list"))]
};

main = (onServer (), use !(ref {client} plain), List.map use [open plain])
