// error: 2 host function
main = do { let add : Int -server-> Queue Int -server-> Unit = Queue.add; () }
