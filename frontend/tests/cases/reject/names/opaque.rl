import Mail.Address (..);

made = Address "ada" "example.com";
qualified = Address.Address { user = "ada", host = "example.com" };
matched = \address. case address { Address user _ => user };
read = (local "ada").host;
inferred = \address. address.user;
updated = local "ada" with { host = "example.com" };
