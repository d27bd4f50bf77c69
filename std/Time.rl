/// Instants, their text, and what calendars and clocks say at them. A length of time is an `Int` of milliseconds.
/// `<` orders instants, and the JSON of one is the string of `toIso`.
///
/// A zone is `"UTC"` or another name of the IANA database, such as `"Europe/Paris"`, in any case. An executable that
/// names a zone holds the database that rpcc was built with, and a page asks its browser.

/// An instant, to the millisecond.
pub opaque data Time = Time Int;

/// A date of the Gregorian calendar and a time of day. Months and days count from 1.
pub data Parts = Parts {
  year : Int, month : Int, day : Int,
  hour : Int, minute : Int, second : Int, millisecond : Int
};

clock : Unit -> Int = %sys_now;
formatIso : Int -> String = %time_to_iso;
parseIso : String -> Option Int = %time_from_iso;
offsetSeconds : String -> Int -> Option Int = %time_zone_offset;

// # Instants

/// The present, by the clock of the tier that it runs on. This is a host function.
///
///     Time.now () > Time.fromMillis 1_700_000_000_000 // => True
pub now : Unit -> Time = \_. Time (clock ());

/// The instant this many milliseconds after 1970 began in UTC. Leap seconds are not counted.
///
///     Time.toIso (Time.fromMillis 1500) // => "1970-01-01T00:00:01.500Z"
pub fromMillis : Int -> Time = \millis. Time millis;

/// The milliseconds since 1970 began in UTC.
///
///     Option.map Time.toMillis (Time.fromIso "1970-01-01T00:01:00Z") // => Some 60000
pub toMillis : Time -> Int = \(Time millis). millis;

// # Lengths of time

/// The instant this many milliseconds later.
///
///     Time.toIso (Time.add (Time.hours 36) (Time.fromMillis 0)) // => "1970-01-02T12:00:00.000Z"
pub add : Int -> Time -> Time = \length (Time millis). Time (millis + length);

/// The milliseconds from the first instant to the second.
///
///     Time.between (Time.fromMillis 500) (Time.fromMillis 2000) // => 1500
pub between : Time -> Time -> Int = \(Time from) (Time to). to - from;

/// This many seconds, in milliseconds.
///
///     Time.seconds 2 // => 2000
pub seconds : Int -> Int = \count. count * 1000;

/// This many minutes, in milliseconds.
///
///     Time.minutes 2 // => 120000
pub minutes : Int -> Int = \count. seconds (count * 60);

/// This many hours, in milliseconds.
///
///     Time.hours 2 // => 7200000
pub hours : Int -> Int = \count. minutes (count * 60);

/// This many times 24 hours, in milliseconds. Where clocks change, a day is not that long; `addDays` counts dates.
///
///     Time.days 2 // => 172800000
pub days : Int -> Int = \count. hours (count * 24);

// # Text

/// The instant in UTC, as RFC 3339 writes it. A year outside 0 to 9999 has a sign and at least six digits.
///
///     Time.toIso (Time.fromMillis 1_769_850_300_120) // => "2026-01-31T09:05:00.120Z"
pub toIso : Time -> String = \(Time millis). formatIso millis;

/// Reads RFC 3339 with any offset, and all that `toIso` writes. A space may stand for the `T`, the letters may be
/// small, and the fraction may be absent or of any length. A leap second counts as the second before it. A date that
/// does not exist gives `None`, and so does a time without an offset, which names no instant.
///
///     Option.map Time.toIso (Time.fromIso "2026-01-31 10:05:00+01:00") // => Some "2026-01-31T09:05:00.000Z"
///     Time.fromIso "2026-02-29T00:00:00Z" // => None
pub fromIso : String -> Option Time = \text. Option.map Time (parseIso text);

// # Time zones

/// What the zone's calendars and clocks say at the instant, or `None` if there is no such zone.
///
///     Time.toParts "Asia/Tokyo" (Time.fromMillis 0) |> Option.map (\parts. (parts.year, parts.hour))
///     // => Some (1970, 9)
pub toParts : String -> Time -> Option Parts = \zone time. Option.map (\ahead. partsAt ahead time) (offset zone time);

/// The instant at which the zone's calendars and clocks say this, or `None` if there is no such zone, date or time
/// of day. A time that clocks show twice gives the earlier instant, and one that they skip moves on by as much as
/// they do. Years go from -200,000,000 to 200,000,000.
///
///     Option.map Time.toIso (Time.fromParts "Europe/Paris" (Time.date 2026 7 1)) // => Some "2026-06-30T22:00:00.000Z"
///     Time.fromParts "UTC" (Time.date 2026 4 31) // => None
pub fromParts : String -> Parts -> Option Time = \zone parts. do {
  let? asIfUtc = fromUtc parts;
  // No zone is a day away from UTC, so these are the offsets on both sides of any change of the clocks.
  let? before = offset zone (add (days (-1)) asIfUtc);
  let? after = offset zone (add (days 1) asIfUtc);
  let fits = \ahead. offset zone (add (-ahead) asIfUtc) == Some ahead;
  Some (add (if fits after and not (fits before) then -after else -before) asIfUtc)
};

/// How many milliseconds the zone's clocks are ahead of UTC at the instant.
///
///     Time.offset "Asia/Kolkata" (Time.fromMillis 0) == Some (Time.minutes 330) // => True
pub offset : String -> Time -> Option Int = \zone (Time millis). do {
  // Far from the present, rules repeat every 400 years or there are none, and browsers refuse such dates.
  let cycle = days daysIn400Years;
  let near = if millis / cycle == 0 then millis else millis % cycle + Int.sign millis * cycle;
  Option.map seconds (offsetSeconds zone near)
};

/// As `toParts "UTC"`. It needs no database of zones.
///
///     (Time.toUtc (Time.fromMillis (-1))).year // => 1969
pub toUtc : Time -> Parts = \time. partsAt 0 time;

/// As `fromParts "UTC"`. It needs no database of zones.
///
///     Time.fromUtc (Time.date 1970 1 2) // => Some (Time.fromMillis 86400000)
pub fromUtc : Parts -> Option Time = \parts. do {
  let Parts { year, month, day, hour, minute, second, millisecond } = parts;
  let within = \low high number. number >= low and number <= high;
  let isDate = within (-200_000_000) 200_000_000 year and within 1 (daysInMonth year month) day;
  if isDate and within 0 23 hour and within 0 59 minute and within 0 59 second and within 0 999 millisecond
  then Some (Time (days (dayNumber year month day) + hours hour + minutes minute + seconds second + millisecond))
  else None
};

// # The calendar

/// The start of the day with this year, month and day.
///
///     (Time.date 2026 1 31 with { hour = 9 }).hour // => 9
pub date : Int -> Int -> Int -> Parts = \year month day. Parts year month day 0 0 0 0;

/// The same time of day, this many dates later.
///
///     Time.addDays 30 (Time.date 2026 1 31) == Time.date 2026 3 2 // => True
pub addDays : Int -> Parts -> Parts = \count parts. do {
  // The calendar repeats every 400 years. Whole cycles are counted apart, so that the days do not wrap around.
  let cycles = parts.year / 400 + count / daysIn400Years;
  let (year, month, day) = dateOf (dayNumber (parts.year % 400) parts.month parts.day + count % daysIn400Years);
  parts with { year = year + cycles * 400, month, day }
};

/// The same day and time of day, this many months later. A month that lacks the day gives its last.
///
///     Time.addMonths 1 (Time.date 2026 1 31) == Time.date 2026 2 28 // => True
pub addMonths : Int -> Parts -> Parts = \count parts. do {
  let months = parts.month - 1 + count % 12;
  let (year, month) = (parts.year + count / 12 + floorDiv months 12, Int.modBy 12 months + 1);
  parts with { year, month, day = Int.min parts.day (daysInMonth year month) }
};

/// From 1 for Monday to 7 for Sunday.
///
///     Time.weekday (Time.date 2026 1 31) // => 6
pub weekday : Parts -> Int = \parts. Int.modBy 7 (dayNumber (parts.year % 400) parts.month parts.day + 3) + 1;

/// Whether the year has a 29th of February.
///
///     List.map Time.isLeapYear [2000, 2024, 2100] // => [True, True, False]
pub isLeapYear : Int -> Bool = \year. year % 4 == 0 and (year % 100 != 0 or year % 400 == 0);

/// `daysInMonth year month` is the month's length, or 0 if there is no such month.
///
///     Time.daysInMonth 2024 2 // => 29
pub daysInMonth : Int -> Int -> Int = \year month.
  case month {
    1 | 3 | 5 | 7 | 8 | 10 | 12 => 31;
    4 | 6 | 9 | 11 => 30;
    2 => if isLeapYear year then 29 else 28;
    _ => 0;
  };

// The offset goes into the time of day only, so that the first and last instants do not wrap around.
partsAt : Int -> Time -> Parts = \ahead (Time millis). do {
  let sinceMidnight = Int.modBy (days 1) millis + ahead;
  let (year, month, day) = dateOf (floorDiv millis (days 1) + floorDiv sinceMidnight (days 1));
  let rest = Int.modBy (days 1) sinceMidnight;
  Parts year month day (rest / hours 1) (rest / minutes 1 % 60) (rest / seconds 1 % 60) (rest % 1000)
};

floorDiv : Int -> Int -> Int = \number divisor. number / divisor - (if number % divisor < 0 then 1 else 0);

// Below, a year starts in March, so that a leap day is its last, and every five months have 153 days.

daysIn400Years : Int = 146_097;

// From 1 March of the year 0 to 1 January 1970.
daysBefore1970 : Int = 719_468;

daysBeforeYear : Int -> Int = \year. year * 365 + floorDiv year 4 - floorDiv year 100 + floorDiv year 400;

// The days since 1 January 1970.
dayNumber : Int -> Int -> Int -> Int = \year month day.
  daysBeforeYear (year + floorDiv (month - 3) 12) + (153 * Int.modBy 12 (month - 3) + 2) / 5 + day - 1 - daysBefore1970;

dateOf : Int -> (Int, Int, Int) = \number. do {
  let count = number + daysBefore1970;
  // The year by its mean length, which is at most one too early.
  let estimate = floorDiv (count * 400) daysIn400Years;
  let year = if daysBeforeYear (estimate + 1) <= count then estimate + 1 else estimate;
  let dayOfYear = count - daysBeforeYear year;
  let sinceMarch = (5 * dayOfYear + 2) / 153;
  (year + (sinceMarch + 2) / 12, (sinceMarch + 2) % 12 + 1, dayOfYear - (153 * sinceMarch + 2) / 5 + 1)
};
