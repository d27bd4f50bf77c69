// Each of these lies halfway between two shortest texts, and every back end must choose the same one.
main = do {
  println (show [562949953421312.25, -1125899906842624.25, 2.98023223876953125e-8]);
  println (Json.encode 562949953421312.25)
};
