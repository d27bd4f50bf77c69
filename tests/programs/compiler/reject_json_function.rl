// error: 3 JSON
data Handler = Handler (Int -client-> Int);
main = Json.encode [Handler (\x. x)]
