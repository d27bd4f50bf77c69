//! The tables, the version of the schema, and the trigger that fences servers which do not check that version.

use tokio_postgres::Client;

use crate::store::{FENCE_MESSAGE, FENCES, FIRST_FORMAT, SchemaVersion, StoreResult, TYPES, check_format};

const TABLES: &str = r#"
    CREATE TABLE IF NOT EXISTS rpcc_format (version bigint PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS rpcc_entries (
        space text COLLATE "C", key bytea, value bytea NOT NULL, expires bigint, PRIMARY KEY (space, key)
    );
    CREATE INDEX IF NOT EXISTS rpcc_expiry ON rpcc_entries (expires) WHERE expires IS NOT NULL;"#;

/// Keeps replicas that start together from making the same table. The one that waits must see what the other made.
const BEGIN_ALONE: &str =
    "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(hashtext('rpcc_format'))";

/// The same lock, inside a transaction that has begun.
pub const TAKE_TURN: &str = "SELECT pg_advisory_xact_lock(hashtext('rpcc_format'))";

/// The version of the schema is the number of the transaction that last wrote the row of `rpcc_format`. An entry
/// would not do: a read locks its page of the index, and would make any two steps that write tokens there conflict.
pub const CHANGE_VERSION: &str = "UPDATE rpcc_format SET version = version";

/// Makes the tables unless they are there.
pub async fn prepare(client: &Client) -> StoreResult<()> {
    if client.query_typed_one("SELECT to_regclass('rpcc_format') IS NULL", &[]).await?.try_get(0)? {
        let version = format!("INSERT INTO rpcc_format VALUES ({FIRST_FORMAT}) ON CONFLICT DO NOTHING");
        client.batch_execute(&format!("{BEGIN_ALONE}; {TABLES} {version}; COMMIT")).await?;
    }
    version(client).await.map(drop)
}

/// It also checks the format.
pub async fn version(client: &Client) -> StoreResult<SchemaVersion> {
    let row =
        client.query_typed_one("SELECT max(version), max(xmin::text::bigint) FROM rpcc_format", &[]).await?;
    check_format(row.try_get(0)?)?;
    Ok(SchemaVersion(row.try_get(1)?))
}

/// A condition that holds under this version, and is an error under any other. Inside a statement it costs no
/// round trip, and the error keeps a `COMMIT` that is already on its way from committing.
pub fn guard(SchemaVersion(version): SchemaVersion) -> String {
    format!(
        "(SELECT ('the schema has changed: ' || version)::int FROM rpcc_format WHERE xmin <> '{version}') IS NULL"
    )
}

pub async fn has_fence_trigger(client: &Client) -> StoreResult<bool> {
    let query = "SELECT FROM pg_trigger WHERE tgrelid = 'rpcc_entries'::regclass AND tgname = 'rpcc_fence'";
    Ok(client.query_typed_opt(query, &[]).await?.is_some())
}

/// It does nothing until there is a fence. It runs after its statement, so an import that brings back the
/// earlier type gets through.
pub async fn create_fence_trigger(client: &Client) -> StoreResult<()> {
    let statements = format!(
        "{BEGIN_ALONE};
        CREATE OR REPLACE FUNCTION rpcc_fence() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE store text;
        BEGIN
            IF coalesce(NEW.space, OLD.space) LIKE '#%' THEN RETURN NULL; END IF;
            SELECT convert_from(key, 'UTF8') INTO store
            FROM rpcc_entries fence JOIN rpcc_entries type USING (key, value)
            WHERE fence.space = '{FENCES}' AND type.space = '{TYPES}';
            IF FOUND THEN RAISE '`%`: {FENCE_MESSAGE}', store; END IF;
            RETURN NULL;
        END $$;
        DROP TRIGGER IF EXISTS rpcc_fence ON rpcc_entries;
        CREATE TRIGGER rpcc_fence AFTER INSERT OR UPDATE OR DELETE ON rpcc_entries FOR EACH ROW
        WHEN (current_setting('rpcc.checks_schema', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION rpcc_fence();
        COMMIT"
    );
    Ok(client.batch_execute(&statements).await?)
}
