pub opaque data Address = Address { user : String, host : String };

pub local : String -> Address = \user. Address { user = user, host = "localhost" };
