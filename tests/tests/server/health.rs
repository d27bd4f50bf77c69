//! `/health` while steps hold all the connections to the database.

use std::sync::LazyLock;

use crate::support::{Built, Database};

static HOLDER: LazyLock<Built> = LazyLock::new(|| {
    Built::new(
        r#"store nap : Ref {server} Int = ref 600000;
           main = (\server: u. do { let time = !nap; println "holding"; Sys.sleep time }) ()"#,
    )
});

fn a_busy_pool_is_healthy(database: Database) {
    let limits = ["--max-store-connections=1", "--max-store-wait=1h", "--max-step-time=1h", "--max-steps=1"];
    let server = HOLDER.serve(&[&limits[..], &["--store", &database.url()]].concat());
    let _client = HOLDER.start(&server.url(), &[]);
    server.wait_for_out("holding");
    server.get("/health").assert_is(200, "ok");
}

#[test]
fn a_busy_pool_is_healthy_on_sqlite() {
    a_busy_pool_is_healthy(Database::sqlite());
}

#[test]
#[ignore = "needs PostgreSQL and openssl"]
fn a_busy_pool_is_healthy_on_postgres() {
    a_busy_pool_is_healthy(Database::postgres());
}
