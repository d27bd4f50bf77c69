// Each line of the input is a tier, a method, a URL, and perhaps a body and a header's name and value.
report : String -> String -> List String -> String = \method url rest. do {
  let (body, headers) = case rest {
    [text, name, value] => (text, [(name, String.replace "|" "\r\n" value)]);
    _ => ("", []);
  };
  case Http.send method url headers (Bytes.fromString body) {
    Ok response => do {
      let text = Option.withDefault "?" (Bytes.toString response.body);
      "\{response.status} \{Option.withDefault "-" (List.lookup "x-note" response.headers)} \{text}"
    };
    Err reason => reason;
  }
};

onServer : String -server-> String -server-> List String -server-> String = \method url rest. report method url rest;

each : Unit -client-> Unit = \_. case Option.map String.words (readLine ()) {
  Some (tier :: method :: url :: rest) => do {
    println (if tier == "server" then onServer method url rest else report method url rest);
    each ()
  };
  _ => ();
};

main : Unit = each ()
