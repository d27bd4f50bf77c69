// error: 2 plain data
store later : Queue (Unit -server-> Unit) = Queue.worker (\work. work ());
main = ()
