// Every form of name, number and string.
größe' = 012 + 1_000 + 0xff + 0xFFFF_FFFF_FFFF_FFFF;
_漢字 = (1.5, 2e9, 1E-3, -9223372036854775808, - -5, 5 -- 3);
store : String = "two
lines \n\r\t\\\"\u{1F600}";
static = \dynamic of in match. case match of { _ => (dynamic, in) };
main = (größe', _漢字, store, static 1 2 3 (\x.x)) // no line end
