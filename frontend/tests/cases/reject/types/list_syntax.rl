data Triple = Cons Int Int Triple | Nil;
main = [1]
