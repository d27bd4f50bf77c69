// error: 5 computed
name : String = String.toUpper "ada";
tidy : Unit -server-> Unit = \_.
  println name;
store nightly : Schedule = Schedule.cron "0 3 * * *" tidy;
main = ()
