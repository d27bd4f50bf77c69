//! From a connection string, as `psql` takes it, to the hosts to try and the way to secure each.
//!
//! The driver has a parser of its own, which knows half of libpq's keywords and gives some another meaning.

mod error;
mod password_file;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslMode, SslNegotiation, TargetSessionAttrs};

pub use self::error::SettingsError;
use self::syntax::Parameters;
pub use self::syntax::is_connection_string;

type Result<T> = std::result::Result<T, SettingsError>;

/// These change nothing here. The store has no text of the user's, and sets the encoding itself.
const IGNORED: [&str; 5] = ["client_encoding", "sslcompression", "sslpassword", "krbsrvname", "gsslib"];

const UNSUPPORTED: [(&str, &str); 5] = [
    ("service", "give the parameters of the service in --store itself"),
    ("sslcrl", "take it out; to shut out a revoked certificate, replace the authority in `sslrootcert`"),
    ("sslcrldir", "take it out; to shut out a revoked certificate, replace the authority in `sslrootcert`"),
    ("requirepeer", "take it out, and keep the socket in a folder that only PostgreSQL may write to"),
    ("require_auth", "use `channel_binding=require` or `sslmode=verify-full` to be sure of the database"),
];

/// Beside `PG` and a keyword in capitals, as in `PGHOST`.
const VARIABLES: [(&str, &str); 6] = [
    ("dbname", "PGDATABASE"),
    ("application_name", "PGAPPNAME"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
];

/// Where Debian and Red Hat put the socket, and where PostgreSQL itself does.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

pub struct Settings {
    pub hosts: Vec<Host>,
    pub shuffles_hosts: bool,
    /// For each host.
    pub connect_timeout: Option<Duration>,
    pub tls: TlsSettings,
}

pub struct Host {
    /// For messages.
    pub name: String,
    pub config: Config,
    /// The ways to connect, of which the second is tried if the database refuses the first.
    pub modes: &'static [SslMode],
}

#[derive(Default)]
pub struct TlsSettings {
    /// `None` accepts any certificate.
    pub trust: Option<Trust>,
    /// The client's certificate and its key.
    pub identity: Option<(PathBuf, PathBuf)>,
    /// The lowest and the highest version, by the digit after `TLSv1.`.
    pub versions: (u8, u8),
    pub sends_name: bool,
    pub is_direct: bool,
}

pub struct Trust {
    pub authorities: Option<PathBuf>,
    pub includes_system: bool,
    pub name_check: NameCheck,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameCheck {
    Always,
    /// A certificate that is itself among the authorities stands for one server, whatever its name.
    UnlessPinned,
    Never,
}

/// Takes each parameter out as it is read, so that those that are left are unknown.
struct Reader<'e> {
    parameters: Parameters,
    environment: &'e dyn Fn(&str) -> Option<String>,
    /// A string that names its host says all but the password, so that a stray variable cannot redirect it.
    reads_all_variables: bool,
}

impl Settings {
    pub fn parse(text: &str, environment: &dyn Fn(&str) -> Option<String>) -> Result<Settings> {
        let parameters = syntax::parse(text)?;
        let reads_all_variables = !parameters.contains_key("host") && !parameters.contains_key("hostaddr");
        let mut reader = Reader { parameters, environment, reads_all_variables };
        reader.refuse_unsupported()?;
        let (modes, tls) = reader.tls()?;
        let mut config = reader.session()?;
        if tls.is_direct {
            config.ssl_negotiation(SslNegotiation::Direct);
        }
        let settings = Settings {
            hosts: reader.hosts(&config, modes)?,
            shuffles_hosts: reader.choice("load_balance_hosts", &[("disable", false), ("random", true)])?,
            connect_timeout: reader.positive("connect_timeout")?.map(Duration::from_secs),
            tls,
        };
        let unknown = reader.parameters.into_keys().find(|keyword| !IGNORED.contains(&keyword.as_str()));
        unknown.map_or(Ok(settings), |keyword| Err(SettingsError::Unknown(keyword)))
    }
}

impl Reader<'_> {
    fn text(&mut self, keyword: &str) -> Option<String> {
        self.parameters.remove(keyword).or_else(|| {
            let irregular = VARIABLES.iter().find(|(known, _)| *known == keyword);
            let variable =
                irregular.map_or(format!("PG{}", keyword.to_uppercase()), |found| found.1.to_owned());
            let is_read = self.reads_all_variables || matches!(keyword, "password" | "passfile");
            (self.environment)(&variable).filter(|value| is_read && !value.is_empty())
        })
    }

    fn list(&mut self, keyword: &str) -> Vec<String> {
        self.text(keyword).map_or(Vec::new(), |list| list.split(',').map(str::to_owned).collect())
    }

    /// The first of the `choices` is the default.
    fn choice<T: Copy>(&mut self, keyword: &'static str, choices: &[(&str, T)]) -> Result<T> {
        let given = self.text(keyword);
        let chosen = choices
            .iter()
            .find(|(name, _)| given.as_ref().is_none_or(|given| given.eq_ignore_ascii_case(name)));
        chosen.map(|(_, value)| *value).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
            SettingsError::Invalid(keyword, format!("one of: {}", names.join(", ")))
        })
    }

    /// Zero and below stand for the default.
    fn positive(&mut self, keyword: &'static str) -> Result<Option<u64>> {
        let number =
            self.text(keyword).map(|text| parse::<i32>(keyword, &text, "a whole number")).transpose()?;
        Ok(number.filter(|number| *number > 0).map(|number| number as u64))
    }

    fn in_home(&self, name: &str) -> Option<PathBuf> {
        Some(Path::new(&(self.environment)("HOME")?).join(name)).filter(|path| path.exists())
    }

    fn refuse_unsupported(&mut self) -> Result<()> {
        if let Some((keyword, cure)) =
            UNSUPPORTED.into_iter().find(|(keyword, _)| self.text(keyword).is_some())
        {
            return Err(SettingsError::Unsupported(keyword, cure));
        }
        self.choice("replication", &["false", "off", "no", "0"].map(|name| (name, ())))?;
        self.choice("gssencmode", &[("prefer", ()), ("disable", ())])?;
        // The store writes, so each of these finds the primary.
        self.choice(
            "target_session_attrs",
            &["any", "read-write", "primary", "prefer-standby"].map(|name| (name, ())),
        )
    }

    /// What is the same for all hosts.
    fn session(&mut self) -> Result<Config> {
        let mut config = Config::new();
        config.target_session_attrs(TargetSessionAttrs::ReadWrite);
        self.text("user").map(|user| config.user(user));
        self.text("password").map(|password| config.password(password));
        self.text("dbname").map(|name| config.dbname(name));
        self.text("options").map(|options| config.options(options));
        let fallback = self.text("fallback_application_name");
        config.application_name(self.text("application_name").or(fallback).unwrap_or("rpcc".to_owned()));
        let bindings = [
            ("prefer", ChannelBinding::Prefer),
            ("disable", ChannelBinding::Disable),
            ("require", ChannelBinding::Require),
        ];
        config.channel_binding(self.choice("channel_binding", &bindings)?);
        config.keepalives(self.text("keepalives").is_none_or(|text| text.trim() != "0"));
        self.positive("keepalives_idle")?.map(|time| config.keepalives_idle(Duration::from_secs(time)));
        self.positive("keepalives_interval")?
            .map(|time| config.keepalives_interval(Duration::from_secs(time)));
        let count = self.positive("keepalives_count")?.or(self.positive("keepalives_retries")?);
        count.map(|count| config.keepalives_retries(count as u32));
        self.positive("tcp_user_timeout")?.map(|time| config.tcp_user_timeout(Duration::from_millis(time)));
        Ok(config)
    }

    fn tls(&mut self) -> Result<(&'static [SslMode], TlsSettings)> {
        if self.text("requiressl").is_some_and(|text| text == "1") {
            self.parameters.entry("sslmode".to_owned()).or_insert("require".to_owned());
        }
        let names = ["prefer", "disable", "allow", "require", "verify-ca", "verify-full"];
        let mode = self.choice("sslmode", &names.map(|name| (name, name)))?;
        let trust = match (mode, self.text("sslrootcert")) {
            ("disable", _) | ("allow" | "prefer" | "require", None) => None,
            (_, Some(file)) if file != "system" => Some(Trust {
                authorities: Some(file.into()),
                includes_system: false,
                name_check: match mode {
                    "verify-full" => NameCheck::Always,
                    "verify-ca" | "require" => NameCheck::Never,
                    _ => NameCheck::UnlessPinned,
                },
            }),
            // Anyone can get a certificate from a public authority, so only its name proves anything.
            (_, system) => Some(Trust {
                authorities: self.in_home(".postgresql/root.crt").filter(|_| system.is_none()),
                includes_system: true,
                name_check: NameCheck::Always,
            }),
        };
        let modes: &[SslMode] = match (mode, &trust) {
            ("disable", _) => &[SslMode::Disable],
            ("allow", None) => &[SslMode::Disable, SslMode::Require],
            ("prefer", None) => &[SslMode::Prefer, SslMode::Disable],
            _ => &[SslMode::Require],
        };
        let key =
            self.text("sslkey").map(PathBuf::from).or_else(|| self.in_home(".postgresql/postgresql.key"));
        let certificate = self.text("sslcert").map(PathBuf::from);
        let certificate =
            certificate.or_else(|| self.in_home(".postgresql/postgresql.crt")).filter(|_| mode != "disable");
        let lowest = [("TLSv1.2", 2), ("TLSv1", 2), ("TLSv1.1", 2), ("TLSv1.3", 3)];
        let settings = TlsSettings {
            trust,
            identity: certificate.map(|certificate| (certificate.clone(), key.unwrap_or(certificate))),
            versions: (
                self.choice("ssl_min_protocol_version", &lowest)?,
                self.choice("ssl_max_protocol_version", &[("TLSv1.3", 3), ("TLSv1.2", 2)])?,
            ),
            sends_name: self.choice("sslsni", &[("1", true), ("0", false)])?,
            is_direct: self.choice("sslnegotiation", &[("postgres", false), ("direct", true)])?,
        };
        if settings.is_direct && modes != [SslMode::Require] {
            return Err(SettingsError::Invalid("sslmode", "`require` or stronger for direct TLS".to_owned()));
        }
        Ok((modes, settings))
    }

    fn hosts(&mut self, session: &Config, modes: &'static [SslMode]) -> Result<Vec<Host>> {
        let (names, addresses, ports) = (self.list("host"), self.list("hostaddr"), self.list("port"));
        let password_file = self.text("passfile").map(PathBuf::from).or_else(|| self.in_home(".pgpass"));
        let count = names.len().max(addresses.len()).max(1);
        if [&names, &addresses].iter().any(|list| ![0, count].contains(&list.len())) {
            return Err(SettingsError::Invalid(
                "hostaddr",
                "as many addresses as there are hosts".to_owned(),
            ));
        }
        if ![0, 1, count].contains(&ports.len()) {
            return Err(SettingsError::Invalid("port", "one port, or as many as there are hosts".to_owned()));
        }
        let host = |index: usize| {
            let [name, address, port] =
                [names.get(index), addresses.get(index), ports.get(index).or(ports.first())]
                    .map(|item| item.map(String::as_str).filter(|item| !item.is_empty()));
            let port = port.map_or(Ok(5432), |port| parse("port", port, "a number up to 65535"))?;
            let name = name.or(address).unwrap_or_else(|| default_socket_folder());
            if name.starts_with('@') {
                return Err(SettingsError::Invalid(
                    "host",
                    "a name, an address or the folder of a socket".to_owned(),
                ));
            }
            let mut config = session.clone();
            config.host(name).port(port);
            if let Some(address) = address {
                config.hostaddr(parse("hostaddr", address, "a numeric address")?);
            }
            if let (None, Some(file)) = (config.get_password(), &password_file) {
                self.password_in(file, name, port, session).map(|password| config.password(password));
            }
            let is_socket = name.starts_with('/') && address.is_none();
            let modes = if is_socket { &[SslMode::Disable] } else { modes };
            Ok(Host { name: format!("{name}:{port}"), config, modes })
        };
        (0..count).map(host).collect()
    }

    fn password_in(&self, file: &Path, host: &str, port: u16, session: &Config) -> Option<String> {
        let user =
            session.get_user().map(str::to_owned).or_else(|| (self.environment)("USER")).unwrap_or_default();
        let host = if SOCKET_FOLDERS.contains(&host) { "localhost" } else { host };
        password_file::look_up(file, [host, &port.to_string(), session.get_dbname().unwrap_or(&user), &user])
    }
}

fn parse<T: FromStr>(keyword: &'static str, text: &str, wanted: &str) -> Result<T> {
    text.trim().parse().map_err(|_| SettingsError::Invalid(keyword, wanted.to_owned()))
}

/// Anyone can make a socket in the second folder, so it serves only where the first does not exist.
fn default_socket_folder() -> &'static str {
    SOCKET_FOLDERS[usize::from(!Path::new(SOCKET_FOLDERS[0]).exists())]
}
