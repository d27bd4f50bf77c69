let rec collatz n steps = if n = 1 then steps else collatz (if n mod 2 = 0 then n / 2 else 3 * n + 1) (steps + 1)
let rec gcd a b = if b = 0 then a else gcd b (a mod b)
let rec digits n = if n = 0 then 0 else n mod 10 + digits (n / 10)
let rec is_prime n d = d * d > n || (n mod d <> 0 && is_prime n (d + 1))
let rec loop n acc =
  if n = 1 then acc else loop (n - 1) (acc + collatz n 0 + gcd n 360360 + digits n + (if is_prime n 2 then 1 else 0))
let () = Printf.printf "%d\n" (loop 800000 0)
