// Takes a signed webhook as GitHub sends one, stores it, and passes it on by a job.
//
//     WEBHOOK_SECRET=sesame FORWARD_TO=https://example.com/events rpcc run examples/webhook/main.rl

data Event = Event { body : Bytes, received : Time, isPassedOn : Bool };

setting : String -server-> String = \name. case Sys.env name {
  Some value if value != "" => value;
  _ => fail "\{name} is not set"
};

server secret : Bytes = Bytes.fromString (setting "WEBHOOK_SECRET");
server target : String = setting "FORWARD_TO";

store events : Table String Event;
store deliveries : Queue String = Queue.worker passOn;

isSigned : Http.Request -server-> Bool = \request. do {
  let expected = "sha256=" ++ Bytes.toHex (Crypto.hmacSha256 secret request.body);
  let given = Option.withDefault "" (Http.header "x-hub-signature-256" request);
  Crypto.equal (Bytes.fromString expected) (Bytes.fromString given)
};

// The row and its job are one transaction, so a webhook that comes twice is passed on once.
accept : String -server-> Bytes -server-> Unit = \id body.
  if not (Table.member id events) then do {
    Table.put id (Event { body, received = Time.now (), isPassedOn = False }) events;
    Queue.add id deliveries
  };

// A failure has the job tried again later, with the same Idempotency-Key.
passOn : String -server-> Unit = \id. case Table.get id events {
  Some event => case Http.send "POST" target [("content-type", "application/json")] event.body {
    Ok response if response.status < 300 =>
      Table.update id (Option.map (\latest. latest with { isPassedOn = True })) events;
    Ok response => fail "the target answered \{response.status}";
    Err reason => fail reason
  };
  None => ()
};

receive : Http.Request -server-> Http.Response = \request. do {
  let delivery = Http.header "x-github-delivery" request;
  case delivery {
    _ if not (isSigned request) => Http.text 401 "the signature is wrong\n";
    Some id => do { accept id request.body; Http.empty 202 };
    None => Http.text 400 "the header X-GitHub-Delivery is missing\n"
  }
};

serve : Http.Request -server-> Http.Response = \request. case (request.method, request.path) {
  ("POST", ["webhook"]) => receive request;
  ("GET", ["status"]) =>
    Http.text 200 "\{Table.size events} stored, \{Queue.size deliveries} to pass on\n";
  _ => Http.text 404 "there is nothing here\n"
};
