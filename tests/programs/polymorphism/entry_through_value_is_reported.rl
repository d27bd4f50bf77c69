// A warning, and no error: the use may be meant.
data P = P ({l}. String -l-> Result String String);
safe : P = P (\p. Ok p);
local : P = P (\p. Sys.readFile p);
main = List.map (\(P f). Result.isOk (f {server} "nofile")) [safe, local]
