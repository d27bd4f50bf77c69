//! TLS to PostgreSQL, with the certificates of its manual. `psql` is the judge of what should connect.

use rpcc_services::{Postgres, Process, run};

use crate::support::STATE;

/// The commands of "Creating Certificates" in PostgreSQL's manual, and two certificates that must be refused.
const RECIPES: &str = r#"
    set -e
    request() { openssl req -new -nodes -text -out $1.csr -keyout $1.key -subj "/CN=$2"; }
    sign() { openssl x509 -req -in $1.csr -text -days ${3:-365} -CA $2.crt -CAkey $2.key -CAcreateserial -out $1.crt $4; }
    authority="-extfile /etc/ssl/openssl.cnf -extensions v3_ca"
    openssl req -new -x509 -days 365 -nodes -text -out self.crt -keyout self.key -subj /CN=db.test
    request root root.test
    openssl x509 -req -in root.csr -text -days 3650 $authority -signkey root.key -out root.crt
    request leaf db.test && sign leaf root
    request intermediate intermediate.test && sign intermediate root 1825 "$authority"
    request client rpcc && sign client root
    for name in chained forged expired; do cp leaf.csr $name.csr && cp leaf.key $name.key; done
    sign chained intermediate && cat intermediate.crt >> chained.crt
    sign forged client && cat client.crt >> forged.crt
    sign expired root -1
    chmod og-rwx self.key leaf.key client.key chained.key forged.key expired.key
"#;

fn with_recipes() -> Postgres {
    let database = Postgres::start();
    run(database.command("sh").args(["-c", RECIPES]));
    database
}

fn restart(database: &Postgres, certificate: &str, flags: &str) {
    database.crash();
    database.resume_with(&format!(
        "-c ssl_cert_file=../{certificate}.crt -c ssl_key_file=../{certificate}.key {flags}"
    ));
}

/// Gives whether the server's connections are encrypted, or else its error. `psql` must succeed or fail alike.
#[track_caller]
fn connect(database: &Postgres, parameters: &str) -> Result<bool, String> {
    let string = format!(
        "host=db.test hostaddr=127.0.0.1 port={} user=rpcc dbname=postgres {parameters}",
        database.port
    );
    let psql = database.command("psql").args(["-X", "-w", "--dbname", &string, "-c", ""]).output().unwrap();
    let name = format!("server{}", rpcc_services::free_port());
    let mut command = STATE.server_command(&["--store", &format!("{string} application_name={name}")]);
    let server = Process::spawn(command.current_dir(database.folder()).env("HOME", database.folder()));
    if !psql.status.success() {
        server.wait_for_err("error: ");
        return Err(server.finish().err);
    }
    server.wait_for_err("listening on");
    let encrypted =
        "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name";
    let mut psql = database.psql();
    psql.arg("--dbname").arg(format!(
        "host={} port={} user=rpcc dbname=postgres",
        database.folder().display(),
        database.port
    ));
    Ok(run(psql.args(["-c", &format!("{encrypted} = '{name}'")])) == "t\n")
}

#[track_caller]
fn assert_refused(database: &Postgres, parameters: &str, cause: &str) {
    let error = connect(database, parameters).unwrap_err();
    assert!(error.contains(cause), "{parameters}: {error}");
}

#[test]
#[ignore = "needs PostgreSQL and openssl"]
fn a_certificate_is_verified_as_psql_verifies_it() {
    let database = &with_recipes();
    let verified = |root: &str| format!("sslmode=verify-full sslrootcert={root}");
    assert_eq!(connect(database, &(verified("authority.pem") + " host=localhost")), Ok(true));
    assert_refused(database, &verified("authority.pem"), "certificate not valid for name");
    assert_refused(database, &verified("root.crt"), "UnknownIssuer");
    assert_refused(database, &verified("absent.crt"), "cannot use `sslrootcert`: absent.crt");

    for (certificate, root, other) in [
        ("self", "self.crt", "root.crt"),
        ("leaf", "root.crt", "self.crt"),
        ("chained", "root.crt", "self.crt"),
    ] {
        restart(database, certificate, "");
        for parameters in [
            String::new(),
            "sslmode=require ssl_max_protocol_version=TLSv1.2".to_owned(),
            format!("sslrootcert={root}"),
            format!("sslmode=verify-ca sslrootcert={root} host=other.test"),
            verified(root),
        ] {
            assert_eq!(connect(database, &parameters), Ok(true), "{certificate}: {parameters}");
        }
        assert_eq!(connect(database, &format!("sslmode=disable sslrootcert={other}")), Ok(false));
        assert_refused(database, &(verified(root) + " host=other.test"), "use `sslmode=verify-ca`");
        assert_refused(database, &format!("sslmode=require sslrootcert={other}"), "UnknownIssuer");
        assert_refused(database, "sslmode=verify-full", "name the file of its authority");
    }
    for (certificate, cause) in [("forged", "UnknownIssuer"), ("expired", "Expired")] {
        restart(database, certificate, "");
        assert_refused(database, &verified("root.crt"), cause);
    }
}

#[test]
#[ignore = "needs PostgreSQL and openssl"]
fn the_server_logs_in_as_the_database_demands() {
    let database = &with_recipes();
    database.query("ALTER ROLE rpcc PASSWORD 'open sesame'");
    let demand = |rule: &str| {
        std::fs::write(database.folder().join("data/pg_hba.conf"), format!("local all all trust\n{rule}\n"))
            .unwrap();
        restart(database, "leaf", "-c ssl_ca_file=../root.crt");
    };
    demand("hostnossl all all all trust");
    assert_eq!(connect(database, "sslmode=prefer"), Ok(false));
    assert_refused(database, "sslmode=require", "no pg_hba.conf entry");

    demand("hostssl all all all scram-sha-256");
    assert_eq!(connect(database, "sslmode=allow password='open sesame' channel_binding=require"), Ok(true));
    assert_refused(database, "", "PGPASSWORD");
    assert_refused(database, "password=wrong", "password authentication failed");
    assert_refused(database, "password=wrong", "the store's database refused the login");

    demand("hostssl all all all cert");
    assert_eq!(connect(database, "sslcert=client.crt sslkey=client.key"), Ok(true));
    assert_refused(database, "sslmode=require", "requires a valid client certificate");
}
