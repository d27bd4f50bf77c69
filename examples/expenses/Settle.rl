// Turns balances into payments. It needs nothing from the server, so the client runs it.

pub data Payment = Payment { from : String, to : String, cents : Int };

/// Cents, by member.
pub type Amounts = List (String, Int);

/// Payments that bring every balance to zero, fewer than there are members.
pub plan : Amounts -> List Payment = \balances. do {
  let debts = List.map (\(name, balance). (name, -balance)) balances;
  pairOff (largestFirst debts) (largestFirst balances)
};

largestFirst : Amounts -> Amounts = \amounts.
  amounts |> List.filter (\(_, cents). cents > 0) |> List.sortBy (\(_, cents). -cents);

// Each payment clears a debtor, a creditor or both.
pairOff : Amounts -> Amounts -> List Payment = \debtors creditors. case (debtors, creditors) {
  ((from, debt) :: otherDebtors, (to, claim) :: otherCreditors) => do {
    let cents = Int.min debt claim;
    Payment { from, to, cents }
      :: pairOff
        (owing from (debt - cents) otherDebtors)
        (owing to (claim - cents) otherCreditors)
  };
  _ => []
};

owing : String -> Int -> Amounts -> Amounts = \name cents others.
  if cents == 0 then others else (name, cents) :: others;
