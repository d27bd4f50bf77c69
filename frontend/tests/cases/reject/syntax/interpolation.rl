empty = "a \{} b";
pattern = \s. case s { "a \{s}" => 1; _ => 2 };
two = "a \{1; 2} b";
escape = "a \{1} \q";
unclosed = "Hello \{name";
after = "fine"
