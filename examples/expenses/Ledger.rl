// The expenses, which all members share. No client is trusted, so every argument is checked.
import Accounts (Session);
import Money;

pub data Expense = Expense {
  payer : String,
  amount : Int,
  sharers : List String,
  purpose : String
};

store expenses : Table Int Expense;
store lastNumber : Ref {server} Int = ref 0;

largestAmount : Int = 1_000_000_00;

/// Records what the member paid, and gives the expense's number.
pub add : server: Session -> Int -> List String -> String -> Int = \session amount sharers purpose.
  case List.find (\name. not (Accounts.isMember name)) sharers {
    Some stranger => fail "\{stranger} is not a member";
    None if List.isEmpty sharers => fail "someone must share the expense";
    None if amount < 1 or amount > largestAmount =>
      fail "an amount is from 0.01 to \{Money.format largestAmount}";
    None => do {
      lastNumber := !lastNumber + 1;
      Table.put
        !lastNumber
        (Expense (Accounts.nameOf session) amount (List.unique sharers) purpose)
        expenses;
      !lastNumber
    }
  };

/// Removes one of the member's own expenses, if the client confirms. While the user thinks, the
/// server holds nothing: the rest of this function waits on the client, sealed.
pub remove : Session -server-> Int -server-> (String -client-> Bool) -server-> Bool =
  \session number confirm. case Table.get number expenses {
    None => fail "there is no expense \{number}";
    Some expense if expense.payer != Accounts.nameOf session =>
      fail "only \{expense.payer} can remove that";
    Some expense => do {
      let confirmed = confirm "Remove \{Money.format expense.amount} for \{expense.purpose}?";
      if confirmed then Table.remove number expenses;
      confirmed
    }
  };

/// The expenses with their numbers.
/// The parameter admits members only: a forged seal never gets this far.
pub entries : Session -server-> List (Int, Expense) = \_. Table.toList expenses;

/// What each member has paid, less their shares.
pub balances : Session -server-> List (String, Int) = \_.
  Table.values expenses |> List.concatMap changes |> List.foldl credit Map.empty |> Map.toList;

changes : Expense -> List (String, Int) = \(Expense { payer, amount, sharers }).
  (payer, amount)
    :: List.map2 (\name share. (name, -share)) sharers (Money.divide (List.length sharers) amount);

credit : Map String Int -> (String, Int) -> Map String Int = \totals (name, cents).
  Map.update name (\total. Some (Option.withDefault 0 total + cents)) totals;
