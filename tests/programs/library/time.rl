// Instants: the examples of RFC 3339, dates as people write them, dates that are none, and changes of the clocks.
say : forall a. a -> Unit = \value. println (show value);

iso = \time. Option.withDefault "none" (Option.map Time.toIso time);
at = \zone (year, month, day) (hour, minute). iso (Time.fromParts zone (Time.date year month day with { hour, minute }));

main = do {
  List.each (\text. println (iso (Time.fromIso text))) [
    "1985-04-12T23:20:50.52Z",
    "1996-12-19T16:39:57-08:00",
    "1990-12-31T23:59:60Z",
    "1990-12-31T15:59:60-08:00",
    "1937-01-01T12:00:27.87+00:20",
    "2026-01-31 09:05:00z",
    "2026-01-31t09:05:00.1239999999999999999999-00:00",
    "0000-01-01T00:00:00+00:01",
    "2000-02-29T23:59:59.999-23:59",
  ];
  say (List.filter (\text. Option.isSome (Time.fromIso text)) [
    "", "2026-01-31", "2026-01-31T09:05:00", "2026-01-31T09:05Z", "2026-1-31T09:05:00Z", "2026-01-31T09:05:00.Z",
    "1900-02-29T00:00:00Z", "2026-04-31T00:00:00Z", "2026-00-10T00:00:00Z", "2026-13-01T00:00:00Z",
    "2026-01-00T00:00:00Z", "2026-01-31T24:00:00Z", "2026-01-31T09:60:00Z", "2026-01-31T09:05:60Z",
    "2026-01-31T23:59:61Z", "2026-01-31T09:05:00+24:00", "2026-01-31T09:05:00+01:60", "2026-01-31T09:05:00Z\n",
    " 2026-01-31T09:05:00Z", "12026-01-31T09:05:00Z", "+999999999-01-01T00:00:00Z", "２０２６-01-31T09:05:00Z",
    "+292278994-08-17T07:12:55.808Z",
  ]);
  List.map Time.fromMillis [Int.minValue, -1, 253_402_300_800_000, Int.maxValue] |> List.each (\time. do {
    let year = Option.map (.year) (Time.toParts "America/New_York" time);
    say (Time.toIso time, Time.fromIso (Time.toIso time) == Some time, (Time.toUtc time).year, year)
  });

  // Skipped, shown twice, a change of half an hour, and a whole day that Samoa left out.
  say (at "Europe/Berlin" (2026, 3, 29) (2, 30), at "Europe/Berlin" (2026, 3, 29) (3, 0));
  say (at "america/new_york" (2026, 11, 1) (1, 30), at "America/New_York" (2026, 11, 1) (2, 0));
  say (at "Australia/Lord_Howe" (2026, 10, 4) (2, 15), at "Pacific/Apia" (2011, 12, 30) (12, 0));
  say (at "Europe/London" (3026, 7, 1) (12, 0), at "Europe/London" (1800, 7, 1) (12, 0));
  say (List.map (\zone. at zone (2026, 1, 1) (0, 0)) ["", "Mars/Olympus", "+01:00", "../../etc/passwd", "UTC"]);
  say (at "UTC" (2026, 13, 1) (0, 0), at "UTC" (Int.maxValue, 1, 1) (0, 0), at "UTC" (2026, 1, 1) (24, 0));
  let day = \(parts : Time.Parts). (parts.year, parts.month, parts.day, Time.weekday parts);
  say (List.map (\count. day (Time.addDays count (Time.date 2026 3 1))) [Int.maxValue, Int.minValue]);
  say (day (Time.addMonths Int.maxValue (Time.date 2026 3 1)));
  say (Time.addMonths (-13) (Time.date 2025 3 31), Some (Time.fromMillis (-5)))
}
