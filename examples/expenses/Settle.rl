// Turns balances into payments. It needs nothing from the server, so the client runs it.

pub data Payment = Payment { from : String, to : String, cents : Int };

/// Payments that bring every balance to zero, fewer than there are members.
pub plan : List (String, Int) -> List Payment = \balances. do {
  let debts = List.map (\(name, balance). (name, -balance)) balances;
  pairOff (largestFirst debts) (largestFirst balances)
};

largestFirst : List (String, Int) -> List (String, Int) = \amounts.
  amounts |> List.filter (\(_, cents). cents > 0) |> List.sortBy (\(_, cents). -cents);

// Each payment clears a debtor, a creditor or both.
pairOff : List (String, Int) -> List (String, Int) -> List Payment = \debtors creditors.
  case (debtors, creditors) {
    ((from, debt) :: otherDebtors, (to, claim) :: otherCreditors) => do {
      let cents = Int.min debt claim;
      Payment from to cents :: pairOff (owing from (debt - cents) otherDebtors) (owing to (claim - cents) otherCreditors)
    };
    _ => [];
  };

owing : String -> Int -> List (String, Int) -> List (String, Int) = \name cents others.
  if cents == 0 then others else (name, cents) :: others;
