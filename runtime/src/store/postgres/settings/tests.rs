//! What connection strings mean. None of these connects to anything.

use std::os::unix::fs::PermissionsExt;

use super::*;

fn settings(text: &str, variables: &[(&str, &str)]) -> Settings {
    let environment =
        |name: &str| variables.iter().find(|found| found.0 == name).map(|found| found.1.to_owned());
    Settings::parse(text, &environment).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each host as `user:password@host:port/database`.
fn summary(text: &str, variables: &[(&str, &str)]) -> String {
    let host = |Host { name, config, .. }: &Host| {
        let password = String::from_utf8_lossy(config.get_password().unwrap_or_default());
        let [user, database] = [config.get_user(), config.get_dbname()].map(Option::unwrap_or_default);
        format!("{user}:{password}@{name}/{database}")
    };
    settings(text, variables).hosts.iter().map(host).collect::<Vec<_>>().join(" ")
}

#[test]
fn both_forms_name_their_hosts() {
    for (text, wanted) in [
        ("postgres://u:p%40%3A@h/d%20b", "u:p@:@h:5432/d b"),
        ("postgres://u:a/b?c@h/d", "u:a/b?c@h:5432/d"),
        ("postgres://h:1/d?user=a@b", "a@b:@h:1/d"),
        ("postgresql://a:1,b,[::1]:3/d", ":@a:1/d :@b:5432/d :@::1:3/d"),
        ("postgres://[::1]?port=2", ":@::1:2/"),
        ("postgres://old/d?host=new&port=7&dbname=e", ":@new:7/e"),
        ("postgres://%2Fsome%2Ffolder/d", ":@/some/folder:5432/d"),
        ("postgres:///d?hostaddr=127.0.0.1&client_encoding=auto", ":@127.0.0.1:5432/d"),
        (r" host = a,b port=9 password='it\'s \\' user=u\ v dbname=''", r"u v:it's \@a:9/ u v:it's \@b:9/"),
    ] {
        assert!(is_connection_string(text));
        assert_eq!(summary(text, &[]), wanted);
    }
    assert!(!is_connection_string("sqlite:a=b"));
}

#[test]
fn only_a_string_without_a_host_reads_more_variables_than_the_password() {
    let variables = [("PGHOST", "e"), ("PGPORT", "1"), ("PGDATABASE", "d"), ("PGPASSWORD", "p")];
    assert_eq!(summary("postgres://u@", &variables), "u:p@e:1/d");
    assert_eq!(summary("postgres://u@h", &variables), "u:p@h:5432/");
}

#[test]
fn a_private_password_file_has_a_password_for_each_host() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join(".pgpass");
    std::fs::write(&file, "# comment\na:5432:other:u:no\r\na:*:u:u:fir\\:st\r\n*:*:*:*:second\n").unwrap();
    for (mode, wanted) in [(0o600, "u:fir:st@a:5432/ u:second@b:5432/"), (0o644, "u:@a:5432/ u:@b:5432/")] {
        std::fs::set_permissions(&file, std::fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(summary("postgres://u@a,b", &[("HOME", home.path().to_str().unwrap())]), wanted);
    }
}

#[test]
fn the_systems_authorities_are_never_trusted_without_the_name() {
    for query in ["sslmode=verify-ca", "sslrootcert=system", "sslmode=require&sslrootcert=system"] {
        let Settings { hosts, tls, .. } = settings(&format!("postgres://h?{query}"), &[]);
        assert_eq!(
            (hosts[0].modes, tls.trust.unwrap().name_check),
            (&[SslMode::Require][..], NameCheck::Always)
        );
    }
}

#[test]
fn a_refusal_gives_the_cure_and_never_the_password() {
    for (text, wanted) in [
        ("postgres://u:se@cret@h", "%40"),
        ("postgres://u:secret/d", "`port` must be a number"),
        ("postgres://h?secret", "keyword=value"),
        ("postgres://h?pgbouncer=true", "`pgbouncer` is not a connection parameter"),
        ("postgres://h?sslmode=secret", "prefer, disable, allow, require"),
        ("postgres://h?target_session_attrs=standby", "read-write, primary"),
        ("postgres://[::1/d", "IPv6"),
        ("host=h password=my secret", "single quotes"),
        ("host=h password=my secret user=u", "keyword=value"),
        ("host=h password='secret", "closing quote"),
        ("host=a,b,c port=1,2", "as many as there are hosts"),
        ("service=secret", "in --store itself"),
    ] {
        let message = Settings::parse(text, &|_| None).err().expect(text).to_string();
        assert!(message.contains(wanted) && !message.contains("cret"), "{text}: {message}");
    }
}
