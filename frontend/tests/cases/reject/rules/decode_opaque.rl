import Mail.Address (Address, Letter);
data Reader = Reader (forall a. String -client-> Option a);

wrapper : String -> Option (List a) = \text. Result.toOption (Json.decode text);

direct = Json.decode @Address "";
inside = Json.decode @(Int, Letter) "";
wrapped : Option (List Address) = wrapper "";
theirs = Address.generic @Address "";
local = let { read = \text. Result.toOption (Json.decode text) } (read "" : Option Address) end;
reader = Reader (\text. Result.toOption (Json.decode text));
passed = case reader { Reader read => read @Address "" };

allowed = (Json.encode (Address.read ""), wrapper @Int "", (\(same : forall a. a -> a). same (Address.read "")) (\x. x))
