count = ref 0;
pub bump = \server: u. count := 1;
limit = 2 + 3;
rate = 1 + 1;
local = 1 + 2;
scale = \x. x * rate;
check = \server: n. scale n < limit;
shift = \x. x + local;
main = check (shift 1)
