// The two zeros are one key, which reads back as it was last put.
store rows : Table (String, List Float) Int;

put : Float -server-> Int -server-> List ((String, List Float), Int) = \zero value. do {
  Table.put ("a", [-1.5, zero]) value rows;
  Table.toList rows
};

main = (put (-0.0) 1, put 0.0 2, put (-0.0) 3);
