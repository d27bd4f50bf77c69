//! libpq's password file, whose lines are `host:port:database:user:password`.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// The password of the first line that matches. As in libpq, a file that others may read is ignored.
pub fn look_up(file: &Path, wanted: [&str; 4]) -> Option<String> {
    file.metadata().ok().filter(|file| file.is_file() && file.permissions().mode() & 0o077 == 0)?;
    let text = std::fs::read(file).ok()?;
    String::from_utf8_lossy(&text).lines().map(fields).find_map(|fields| {
        let matches = fields.iter().zip(wanted).all(|(field, wanted)| field == "*" || field == wanted);
        fields.into_iter().nth(wanted.len()).filter(|_| matches)
    })
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field) = (Vec::new(), String::new());
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(characters.next().unwrap_or('\\')),
            _ => field.push(character),
        }
    }
    fields.push(field);
    fields
}
