// What a user can type.
import Money;

pub data Command
  = Help
  | Join String String
  | Login String String
  | Pay Int (List String) String
  | Remove Int
  | ListExpenses
  | Balances
  | SettleUp
  | Export;

pub help : String =
  "join NAME PASSWORD            become a member
login NAME PASSWORD
pay AMOUNT NAME,NAME PURPOSE  record what you paid for these members
remove NUMBER                 take back an expense of yours
list                          all expenses
balances                      what each member is owed
settle                        payments that make everyone even
export                        all expenses as JSON";

pub parse : String -> Result Command String = \line. case String.words line {
  [] | ["help"] => Ok Help;
  ["join", name, password] => Ok (Join name password);
  ["login", name, password] => Ok (Login name password);
  "pay" :: amount :: sharers :: purpose @ _ :: _ => do {
    let? cents = Option.toResult "\{amount} is not an amount such as 12.50" (Money.parse amount);
    Ok (Pay cents (String.split "," sharers) (String.join " " purpose))
  };
  ["remove", number] =>
    String.toInt number |> Option.toResult "\{number} is not a number" |> Result.map Remove;
  ["list"] => Ok ListExpenses;
  ["balances"] => Ok Balances;
  ["settle"] => Ok SettleUp;
  ["export"] => Ok Export;
  _ => Err "that is no command; try `help`"
};
