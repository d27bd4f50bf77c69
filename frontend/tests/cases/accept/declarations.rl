import Mail.Address (Address, local);

data State = Open "open" | Moved "moved" Int | Closed "closed" { reason "closed-because" : String };
data Account = Account { user : Address, state : State };

pub opaque = \account. account.user;
main = opaque (Account { user = local "ada", state = Open })
