// Shared expenses: members record what they paid for whom, and the server says who owes whom.
// Run it with `rpcc run examples/expenses/main.rl`, and type `help`.
import Accounts (Session);
import Command (Command);
import Ledger (Expense);
import Money;
import Settle (Payment);

confirm : String -client-> Bool = \question. do {
  print "\{question} [y/n] ";
  String.toLower (String.trim (read ())) == "y"
};

describe : (Int, Expense) -> String = \(number, expense).
  String.join "  " [
    String.padLeft 3 " " (show number),
    String.padLeft 9 " " (Money.format expense.amount),
    "\{expense.payer} paid for \{String.join ", " expense.sharers}: \{expense.purpose}"
  ];

printLines : String -> List String -> Unit = \whenEmpty lines.
  if List.isEmpty lines then println whenEmpty else List.each println lines;

// Carries out a command that needs a login. Each branch makes one request.
asMember : Session -client-> Command -client-> Unit = \session command. case command {
  Pay amount sharers purpose =>
    println "Recorded as number \{Ledger.add session amount sharers purpose}.";
  Remove number => println (if Ledger.remove session number confirm then "Removed." else "Kept.");
  ListExpenses => printLines "No expenses yet." (List.map describe (Ledger.entries session));
  Balances =>
    Ledger.balances session
      |> List.map (\(name, balance).
        String.padRight 12 " " name ++ String.padLeft 9 " " (Money.format balance))
      |> printLines "No expenses yet.";
  SettleUp =>
    Settle.plan (Ledger.balances session)
      |> List.map (\(Payment { from, to, cents }). "\{from} pays \{to} \{Money.format cents}")
      |> printLines "Everyone is even.";
  Export => println (Json.encode (List.map snd (Ledger.entries session)));
  _ => println Command.help
};

// Carries out a command, and gives the session for the next one.
perform : client: Option Session -> Command -> Option Session = \session command. case command {
  Help => do { println Command.help; session };
  Join name password => greet name (Accounts.join name password);
  Login name password => greet name (Accounts.login name password);
  _ => do { asMember (Option.expect "join or log in first" session) command; session }
};

greet : String -> Session -> Option Session = \name session. do {
  println "Hello, \{name}.";
  Some session
};

converse : Option Session -client-> Unit = \session. do {
  print "> ";
  case readLine () {
    None => println "";
    Some line => case try (\_. perform session (Result.orFail (Command.parse line))) {
      Ok next => converse next;
      Err problem => do { println "Sorry: \{problem}."; converse session }
    }
  }
};

main = converse None;
