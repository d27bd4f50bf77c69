// The two zeros are one key, which reads back without a sign.
store rows : Table (String, List Float) Int;

fill : Unit -server-> List ((String, List Float), Int) = \_. do {
  Table.put ("a", [-1.5, -0.0]) 1 rows;
  Table.put ("a", [-1.5, 0.0]) 2 rows;
  Table.toList rows
};

main = fill ();
