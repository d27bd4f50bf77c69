//! The file that `--export` writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

/// The name that stands for standard input or output.
pub const STANDARD: &str = "-";

/// Refuses a path at which an export would destroy a SQLite database, or a file that SQLite keeps beside one.
///
/// This must come before the store is opened, since to close any descriptor of a file drops the process's locks on it.
pub fn check_destination(path: &Path) -> io::Result<()> {
    const MAGIC: &[u8; 16] = b"SQLite format 3\0";
    let is_database = |path: &Path| {
        let mut start = [0; MAGIC.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *MAGIC
    };
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = path.to_string_lossy();
    let owner = ["-wal", "-shm", "-journal"].into_iter().find_map(|suffix| name.strip_suffix(suffix));
    if is_database(&path) || owner.is_some_and(|owner| is_database(Path::new(owner))) {
        return Err(io::Error::other(
            "it holds a SQLite database, or a part of one; give --export another file",
        ));
    }
    Ok(())
}

/// Writes an export. An earlier one stays whole until this one is on the disk, and passes on who may read it.
pub fn save<E: From<io::Error>>(
    path: &Path,
    write: impl Fn(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(64 << 10, out);
        write(&mut out)?;
        Ok(out.flush()?)
    };
    if path == Path::new(STANDARD) {
        return buffered(&mut io::stdout());
    }
    // Only a plain file is replaced: never a pipe, a device, or a link, even one that leads to no file by name.
    let path = match path.canonicalize() {
        Ok(target) if target.is_file() => target,
        Err(_) if !path.is_symlink() => path.to_owned(),
        _ => return buffered(&mut File::create(path)?),
    };
    let partial = path.with_added_extension("partial");
    let saved = File::create(&partial).map_err(E::from).and_then(|mut file| {
        path.metadata().map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions()))?;
        buffered(&mut file)?;
        file.sync_all()?;
        Ok(fs::rename(&partial, &path)?)
    });
    saved.inspect_err(|_| _ = fs::remove_file(&partial))
}
