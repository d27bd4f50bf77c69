// error: 4 may not call the client
ask : String -client-> String = \name. name;
greet : String -server-> Unit = \name.
  println (ask name);
store mails : Queue String = Queue.worker greet;
main = ()
