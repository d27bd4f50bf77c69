//! When a job is tried again, and when a schedule ticks. Times are milliseconds since 1970.

use chrono::DateTime;
use croner::Cron;

/// How often a job that fails is tried again.
pub const RETRIES: u32 = 10;
/// Before the first of those tries, in milliseconds.
pub const FIRST_DELAY: u64 = 1000;

/// The most bytes of a failure's message that are kept. A ticket with them still fits a stored key.
const LONGEST_REASON: usize = 900;

/// It doubles with each failure, up to 4,096 times the first.
pub fn delay(first: u64, failures: u32) -> i64 {
    (first << failures.saturating_sub(1).min(12)) as i64
}

pub fn reason(message: &str) -> &str {
    &message[..message.floor_char_boundary(LONGEST_REASON)]
}

/// The ids of one process sort by `microseconds`, which the caller keeps rising.
pub fn job_id(microseconds: u64, random: u64) -> String {
    format!("{microseconds:016x}{random:016x}")
}

/// For the programmer's own terminal, about the try that follows this many failures.
pub fn report(queue: &str, failures: i64, message: &str) -> String {
    format!("error in try {} of a job of `{queue}`: {message}", failures.saturating_add(1))
}

pub fn defined_as_another(store: &str) -> String {
    format!("`{store}` must have a function of its own, and not be another store")
}

pub enum Rule {
    /// A period above 0.
    Every(i64),
    Cron(Box<Cron>),
}

impl Rule {
    pub fn cron(expression: &str) -> Result<Rule, String> {
        let invalid = |reason: &dyn std::fmt::Display| {
            format!("{expression:?} is not a cron expression such as \"0 3 * * *\": {reason}")
        };
        let rule = Rule::Cron(Box::new(expression.parse().map_err(|error| invalid(&error))?));
        if rule.next(0) == i64::MAX { Err(invalid(&"no date matches it")) } else { Ok(rule) }
    }

    /// The first tick after the `last` one, or the end of time.
    pub fn next(&self, last: i64) -> i64 {
        match self {
            Rule::Every(period) => last.saturating_add(*period),
            Rule::Cron(cron) => DateTime::from_timestamp(last.div_euclid(1000), 0)
                .and_then(|last| cron.find_next_occurrence(&last, false).ok())
                .map_or(i64::MAX, |next| next.timestamp_millis()),
        }
    }

    /// If a tick is due, what is the last one from then on. All the ticks that have been missed count as one.
    pub fn tick(&self, last: i64, now: i64) -> Option<i64> {
        (self.next(last) <= now).then(|| match self {
            Rule::Every(period) => now - now.saturating_sub(last) % period,
            Rule::Cron(_) => now,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: i64 = 3_600_000;
    const DAY: i64 = 24 * HOUR;

    #[test]
    fn an_outage_is_one_tick_and_the_ticks_keep_their_rhythm() {
        let (every, nightly) = (Rule::Every(100), Rule::cron("0 3 * * *").unwrap());
        assert_eq!([106, 107, 950].map(|now| every.tick(7, now)), [None, Some(107), Some(907)]);
        assert_eq!((nightly.next(3 * HOUR - 1), nightly.tick(0, 3 * HOUR - 1)), (3 * HOUR, None));
        for now in [3 * HOUR, 3 * HOUR + 999, 9 * DAY + 4 * HOUR] {
            assert_eq!(nightly.next(nightly.tick(0, now).unwrap()), now / DAY * DAY + DAY + 3 * HOUR);
        }
    }

    #[test]
    fn an_expression_is_read_as_cron_reads_it() {
        // 1970 began on a Thursday.
        let first_ticks = [
            ("*/15 * * * *", HOUR / 4),
            ("0 0 * * MON", 4 * DAY),
            ("0 0 * * 7", 3 * DAY),
            ("0 0 20 * 5", DAY),
            ("@daily", DAY),
            ("*/2 * * * * *", 2000),
        ];
        for (expression, first) in first_ticks {
            assert_eq!(Rule::cron(expression).unwrap().next(0), first, "{expression}");
        }
        for expression in ["", "* * * *", "60 * * * *", "*/0 * * * *", "0 0 31 2 *", "é * * * *", "@never"] {
            assert!(Rule::cron(expression).is_err(), "{expression}");
        }
    }

    #[test]
    fn no_time_overflows() {
        for rule in [Rule::Every(i64::MAX), Rule::Every(1), Rule::cron("@hourly").unwrap()] {
            assert_eq!(rule.tick(i64::MAX, DAY), None);
            assert!(rule.tick(i64::MIN, DAY).is_none_or(|last| last <= DAY));
        }
    }
}
