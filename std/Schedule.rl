/// Work at set times. A schedule is a `store` with a function, which one of the replicas runs at each tick as it
/// would a queue's job. The ticks that pass while no replica runs count as one.

/// When a function runs.
pub opaque data Schedule
  // The table has the time of the last tick. The runtime knows these constructors by their order.
  = Schedule (Table Unit Int)
  | Every Int (Unit -server-> Unit)
  | Cron String (Unit -server-> Unit);

wake : Unit -server-> Unit = %jobs_wake;
checkCron : String -server-> Unit = %cron_check;

/// Runs the function every so many milliseconds, counted from when a server first starts with the schedule. The
/// function has no client, so it may not call one or read a computed binding.
///
///     store hours : Ref {server} Int = ref 0;
///     store hourly : Schedule = Schedule.every 3_600_000 (\_. hours := !hours + 1);
///     !hours // on the server => 0
pub every : Int -server-> (Unit -server-> Unit) -server-> Schedule = \milliseconds work. do {
  if milliseconds < 1 then fail "a schedule's period must be at least one millisecond, and is \{milliseconds}";
  wake ();
  Every milliseconds work
};

/// Runs the function at the times of a cron expression, in UTC: minute, hour, day of the month, month and day of the
/// week. A sixth field in front gives the second, and `@daily` and its like work too. A server whose expression is not
/// valid refuses to start.
///
///     store nightly : Schedule = Schedule.cron "0 3 * * *" (\_. hours := 0);
///     !hours // on the server => 0
pub cron : String -server-> (Unit -server-> Unit) -server-> Schedule = \expression work. do {
  checkCron expression;
  wake ();
  Cron expression work
};
