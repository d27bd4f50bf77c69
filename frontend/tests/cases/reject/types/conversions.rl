characterAsText = \u. String.split ',' "a,b";
characterJoined = \u. 'a' ++ "b";
characterAsPattern = \u. case "a" { 'a' => 1; _ => 2 };
withoutSome = \u. do { let? n = Some 1; n };
withoutOk = \u. do { let? n = (Ok 1 : Result Int String); n };
stillOption = \u. 1 + String.toInt "2";
stillResult = \u. println (Sys.readFile "a");
optionAsResult = \u. Result.orFail (String.toInt "2");
resultAsOption = \u. Option.withDefault "" (Sys.readFile "a");
textAsBytes = \u. Bytes.length "key";
bytesAsText = \u. Crypto.sha256 Bytes.empty;
numberAsTime = \u. Time.toIso 0;
timeAsNumber = \u. Time.seconds (Time.now ());
timeAsText = \u. println (Time.now ());
timesSubtracted = \u. Time.now () - Time.now ();
listsAdded = \u. [1] + [2];
alreadyRun = \u. Result.attempt (1 / 0);
indexed = \u. do { let cells = Vector.new 3 0; cells[0] };
valueCalled = \u. Set.size (Set.empty ());

both = \front back. front ++ back;
listsJoined = \u. \back. both [1] back
