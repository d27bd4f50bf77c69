store log : Ref {server} (List String) = ref [];

charge : Int -server-> Int = \cents. do {
  log := "before" :: !log;
  let answer = Result.orFail (Http.send "POST" "https://pay.example/charge?mode=live" [("X-Key", "k")] (Bytes.fromString "\{cents}"));
  log := "after" :: !log;
  if answer.status != 201 then fail "declined";
  answer.status
};

test "a stand-in sees the whole request" = do {
  let seen = ref {server} None;
  Test.standIn (\url request. do { seen := Some (url, request); Ok (Http.empty 201) });
  Test.equal 201 (charge 42);
  let request = Http.Request "POST" ["charge"] [("mode", "live")] [("x-key", "k")] (Bytes.fromString "42");
  Test.equal (Some ("https://pay.example/charge?mode=live", request)) !seen
};

test "a request still ends the step" = do {
  Test.standIn (\_ _. Ok (Http.empty 402));
  Test.failsWith "declined" (\_. charge 1);
  Test.equal ["before"] (Test.onServer (\_. !log))
};

test "a later stand-in replaces an earlier, on the client too" = do {
  Test.standIn (\_ _. Err "first");
  Test.standIn (\_ _. Err "second");
  Test.equal (Err "second") (Http.get "https://pay.example/")
};

test "without a stand-in the request is real" = do {
  let health = Option.withDefault "" (Sys.env "RPCC_SERVER") ++ "/health";
  Test.equal (Ok 200) (Result.map (.status) (Http.get health));
  Test.equal (Ok 200) (Test.onServer (\_. Result.map (.status) (Http.get health)))
};
