//! The client's settings. They come from the environment, since its arguments are the program's.

use std::env;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use rpcc_server_options::{UnitError, parse_duration, parse_size};

use crate::machine::process;
use crate::value::failure::Limit;

pub const MESSAGE: Limit = Limit { problem: "the message is too large", setting: "RPCC_MAX_MESSAGE" };

pub struct Settings {
    pub server: String,
    pub cookies: Option<PathBuf>,
    pub trace: bool,
    pub stats: bool,
    pub max_stack: usize,
    pub max_memory: usize,
    pub max_message: usize,
    /// The longest that one delivery may take, from connecting to the last byte of its answer.
    pub timeout: Duration,
    /// How long to go on trying a server that is out of reach, if the user has said.
    pub retry_time: Option<Duration>,
    /// Where `rpcc test` wants a failure's position and message, apart from what the program prints.
    /// An empty file says that the test ran to its end.
    pub failure_file: Option<String>,
}

pub struct SettingError(&'static str, UnitError);

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is not valid: {}", self.0, self.1)
    }
}

fn text(name: &str) -> Option<String> {
    env::var_os(name).filter(|value| !value.is_empty()).map(|value| value.to_string_lossy().into_owned())
}

fn parsed<T>(name: &'static str, parse: fn(&str) -> Result<T, UnitError>) -> Result<Option<T>, SettingError> {
    text(name).map(|text| parse(&text).map_err(|error| SettingError(name, error))).transpose()
}

impl Settings {
    pub fn from_environment() -> Result<Settings, SettingError> {
        // A runaway program should get a message before the system kills it.
        let most_memory = || process::physical_memory().map_or(4 << 30, |bytes| bytes / 2);
        Ok(Settings {
            server: text("RPCC_SERVER").unwrap_or_else(|| "http://127.0.0.1:7070".to_owned()),
            cookies: env::var_os("RPCC_COOKIES").filter(|path| !path.is_empty()).map(PathBuf::from),
            trace: text("RPCC_TRACE").is_some_and(|value| value != "0"),
            stats: text("RPCC_STATS").is_some_and(|value| value != "0"),
            max_stack: parsed("RPCC_MAX_STACK", parse_size)?.unwrap_or(1 << 30),
            max_memory: parsed("RPCC_MAX_MEMORY", parse_size)?.unwrap_or_else(most_memory),
            max_message: parsed("RPCC_MAX_MESSAGE", parse_size)?.unwrap_or(64 << 20),
            timeout: parsed("RPCC_TIMEOUT", parse_duration)?.unwrap_or(Duration::from_secs(120)),
            retry_time: parsed("RPCC_RETRY_TIME", parse_duration)?,
            failure_file: text("RPCC_TEST_FAILURE"),
        })
    }
}
