// `again` has an instance for the server only because another value of its type is used there.
data H = H ({l m}. Int -l-> Int);
main = do {
  let (H first) = H (\x. x + 1);
  let again : {l m}. Int -l-> Int = first;
  let (H other) = H (\x. x + 2);
  (first {client client} 1, show (H again), other {server server} 1)
}
