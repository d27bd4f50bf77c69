let primes_below limit =
  let composite = Array.make limit false and count = ref 0 in
  for n = 2 to limit - 1 do
    if not composite.(n) then begin
      incr count;
      let at = ref (n * n) in
      while !at < limit do composite.(!at) <- true; at := !at + n done
    end
  done;
  !count
let () =
  let total = ref 0 in
  for round = 0 to 599 do total := !total + primes_below (200000 + round) done;
  Printf.printf "%d\n" !total
