// Integer division, by constants and by variables.
collatz : Int -> Int -> Int = \n steps. if n == 1 then steps else collatz (if n % 2 == 0 then n / 2 else 3 * n + 1) (steps + 1);
gcd : Int -> Int -> Int = \a b. if b == 0 then a else gcd b (a % b);
digits : Int -> Int = \n. if n == 0 then 0 else n % 10 + digits (n / 10);
isPrime : Int -> Int -> Bool = \n d. d * d > n or (n % d != 0 and isPrime n (d + 1));
loop : Int -> Int -> Int = \n acc.
  if n == 1 then acc else loop (n - 1) (acc + collatz n 0 + gcd n 360360 + digits n + (if isPrime n 2 then 1 else 0));

main : Int = loop 800000 0
