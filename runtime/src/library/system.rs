//! The primitives of module `Sys`.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::time::{Duration, Instant, SystemTime};

use rpcc_abi::Tier;

use crate::library::random;
use crate::machine::{Context, Value, process};
use crate::value::failure::{Failure, Outcome};

/// How much of a file is read between two checks of the limits.
const READ_BYTES: u64 = 1 << 20;

/// How long a sleep lasts between two checks of the limits.
const NAP: Duration = Duration::from_millis(50);

export!(runtime sys_args(unit));
fn sys_args(cx: &Context, (): ()) -> Outcome<Vec<String>> {
    let args = process::arguments().iter().skip(1).filter(|_| cx.tier() == Tier::Client);
    Ok(args.map(|arg| arg.to_string_lossy().into_owned()).collect())
}

export!(runtime sys_env(name));
fn sys_env(_: &Context, name: &str) -> Outcome<Option<String>> {
    Ok(std::env::var_os(name).map(|value| value.to_string_lossy().into_owned()))
}

export!(runtime sys_read_file(path));
fn sys_read_file(cx: &Context, path: &str) -> Outcome<Result<String, String>> {
    Ok(read(cx, path)?.map(|bytes| rpcc_pure::bytes::file_text(&bytes)))
}

export!(runtime sys_read_bytes(path));
fn sys_read_bytes<'h>(cx: &'h Context, path: &str) -> Outcome<Result<Value<'h>, String>> {
    read(cx, path)?.map_or_else(|problem| Ok(Err(problem)), |bytes| cx.bytes(&bytes).map(Ok))
}

/// Reads in pieces, since a file may have no end.
fn read(cx: &Context, path: &str) -> Outcome<Result<Vec<u8>, String>> {
    let problem = |error| Ok(Err(format!("cannot read {path}: {error}")));
    let file = match File::open(path) {
        Ok(file) => file,
        Err(error) => return problem(error),
    };
    let mut bytes = Vec::new();
    loop {
        match (&file).take(READ_BYTES).read_to_end(&mut bytes) {
            Ok(0) => return Ok(Ok(bytes)),
            Ok(_) => cx.check(bytes.len())?,
            Err(error) => return problem(error),
        }
    }
}

export!(runtime sys_write_file(path, text));
fn sys_write_file(_: &Context, path: &str, text: &str) -> Outcome<Result<(), String>> {
    Ok(write(OpenOptions::new().write(true).truncate(true), path, text.as_bytes()))
}

export!(runtime sys_write_bytes(path, bytes));
fn sys_write_bytes(_: &Context, path: &str, bytes: &[u8]) -> Outcome<Result<(), String>> {
    Ok(write(OpenOptions::new().write(true).truncate(true), path, bytes))
}

export!(runtime sys_append_file(path, text));
fn sys_append_file(_: &Context, path: &str, text: &str) -> Outcome<Result<(), String>> {
    Ok(write(OpenOptions::new().append(true), path, text.as_bytes()))
}

fn write(options: &mut OpenOptions, path: &str, bytes: &[u8]) -> Result<(), String> {
    let written = options.create(true).open(path).and_then(|mut file| file.write_all(bytes));
    written.map_err(|error| format!("cannot write {path}: {error}"))
}

export!(runtime sys_print_error(text));
fn sys_print_error(cx: &Context, text: &str) -> Outcome<()> {
    cx.flush()?;
    // There is nowhere left to report that standard error is gone.
    io::stderr().write_all(text.as_bytes()).ok();
    Ok(())
}

export!(runtime sys_now(unit));
fn sys_now(_: &Context, (): ()) -> Outcome<i64> {
    Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as i64)
}

export!(runtime sys_random(unit));
fn sys_random(_: &Context, (): ()) -> Outcome<i64> {
    Ok(i64::from_ne_bytes(random::bytes()))
}

export!(runtime sys_sleep(milliseconds));
fn sys_sleep(cx: &Context, milliseconds: i64) -> Outcome<()> {
    cx.flush()?;
    let (start, wanted) = (Instant::now(), Duration::from_millis(milliseconds.try_into().unwrap_or(0)));
    while let Some(left) = wanted.checked_sub(start.elapsed()) {
        cx.check(0)?;
        std::thread::sleep(left.min(NAP));
    }
    Ok(())
}

export!(runtime sys_exit(status));
fn sys_exit(cx: &Context, status: i64) -> Outcome<()> {
    if cx.tier() == Tier::Server {
        return Err(Failure::new("Sys.exit cannot stop the server"));
    }
    cx.flush()?;
    cx.exit((status as u8).into())
}
