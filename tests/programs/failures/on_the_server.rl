// exit: 1
// stderr: on_the_server.rl:6:
make : Int -server-> Int = \size. do {
  let small = Vector.new 2 0;
  Vector.length small + Vector.length
    (Vector.new size 0)
};
main = (make 1, make (-1))
