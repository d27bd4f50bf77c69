// The last bytes of this number are those of an epilogue on x86-64, which the backend rewrites.
pick : Int -> Int = \n. if n == 0 then -4369075989116878848 else n;

main = pick (String.length (read ()))
