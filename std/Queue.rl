/// Work for later. A queue is a `store` with a worker, and a job is plain data that is added in its step's
/// transaction. Some replica gives the job to the worker, whose last step removes it. A failure is tried again ten
/// times, with growing delays. These are host functions of the server.

/// Jobs of type `a`.
pub opaque data Queue a = Queue (Table Ticket a) | Worker (a -server-> Unit);

// Where a job stands. The runtime reads and writes these too. Jobs start in the order of their tickets.
data Ticket
  = Waiting { due : Int, id : String, failures : Int }
  | Running { id : String, failures : Int, replica : String }
  | Failed { id : String, reason : String };

// The name of the store stands for the first constructor.
jobs : server: Queue a -> Table Ticket a = \queue.
  case queue { Queue table => table; Worker _ => fail "a queue can be used only through the name of its store" };

newId : Unit -server-> String = %job_id;
wake : Unit -server-> Unit = %jobs_wake;

// # Defining a queue

/// A queue whose jobs go to this function. It runs with no client, so it may not call one or read a computed binding.
///
///     store mails : Queue String = Queue.worker (\address. println "Welcome, \{address}");
///     Queue.failed mails // on the server => []
pub worker : (a -server-> Unit) -server-> Queue a = \work. do { wake (); Worker work };

// # Adding jobs

/// Adds a job, which starts soon after the step has committed. If the step fails, there is no job.
///
///     Result.attempt (\_. do { Queue.add "ada@example.com" mails; fail "no room" }) // on the server => Err "no room"
///     Queue.size mails // on the server => 0
pub add : server: a -> Queue a -> Unit = \job queue. addAt (Time.now ()) job queue;

/// Adds a job that starts no sooner than this.
///
///     do { Queue.addAt (Time.fromMillis 9_000_000_000_000) "bo@example.com" mails; Queue.size mails }
///     // on the server => 1
pub addAt : server: Time -> a -> Queue a -> Unit = \time job queue.
  putWaiting (Time.toMillis time) (newId ()) job (jobs queue);

putWaiting : server: Int -> String -> a -> Table Ticket a -> Unit = \due id job table. do {
  Table.put (Waiting { due, id, failures = 0 }) job table;
  wake ()
};

// # Watching a queue

/// How many jobs are waiting or running. Failed ones do not count.
///
///     store exports : Queue Int = Queue.worker (\_. ());
///     do { Queue.add 1 exports; Queue.add 1 exports; Queue.size exports } // on the server => 2
pub size : server: Queue a -> Int = \queue. Table.count (Range.below (Failed "" "")) (jobs queue);

/// The jobs that have had all their tries, oldest first, each with the start of its last failure's message.
///
///     List.map snd (Queue.failed exports) // on the server => []
pub failed : server: Queue a -> List (a, String) = \queue.
  List.map (\(_, reason, job). (job, reason)) (failedIn (jobs queue));

failedIn : server: Table Ticket a -> List (String, String, a) = \table.
  Table.rising (Range.from (Failed "" "")) table
    |> Stream.toList
    |> List.filterMap (\(ticket, job). case ticket { Failed id reason => Some (id, reason, job); _ => None });

/// Gives each failed job all its tries again.
///
///     do { Queue.retryFailed exports; Queue.failed exports } // on the server => []
pub retryFailed : server: Queue a -> Unit = \queue. do {
  let (table, now) = (jobs queue, Time.toMillis (Time.now ()));
  List.each (\(id, reason, job). do { Table.remove (Failed id reason) table; putWaiting now id job table }) (failedIn table)
};

/// Removes the failed jobs for good.
///
///     do { Queue.removeFailed exports; Queue.failed exports } // on the server => []
pub removeFailed : server: Queue a -> Unit = \queue. do {
  let table = jobs queue;
  List.each (\(id, reason, _). Table.remove (Failed id reason) table) (failedIn table)
};
