//! The primitives that reach the host.

use std::io;
use std::time::Duration;

use argon2::{Argon2, Params, PasswordHash, PasswordHasher, PasswordVerifier};
use rpcc_abi::{Prim, Tier};

use super::ILL_TYPED;
use crate::Host;
use crate::machine::Stop;
use crate::value::Value::{self, Bool, Int, String as Text};

pub struct World<'a> {
    host: &'a mut dyn Host,
    has_read: bool,
}

impl<'a> World<'a> {
    pub fn new(host: &'a mut dyn Host) -> World<'a> {
        World { host, has_read: false }
    }

    pub fn print_error(&mut self, tier: Tier, text: &str) -> Result<(), Stop> {
        self.host
            .write_error(tier, text)
            .map_err(|error| Stop::Fail(format!("cannot write the output: {error}")))
    }

    pub fn run(&mut self, prim: Prim, args: &[Value], tier: Tier) -> Result<Value, Stop> {
        let failure =
            |what: &'static str| move |error: io::Error| Stop::Fail(format!("cannot {what}: {error}"));
        let written =
            |result: io::Result<()>| result.map(|()| Value::Unit).map_err(failure("write the output"));
        Ok(match (prim, args) {
            (Prim::Print, [Text(text)]) => written(self.host.write(tier, text))?,
            (Prim::Println, [Text(text)]) => written(self.host.write(tier, &format!("{text}\n")))?,
            (Prim::SysPrintError, [Text(text)]) => self.print_error(tier, text).map(|()| Value::Unit)?,
            (Prim::ReadLine, _) if tier == Tier::Server => Value::option(None),
            (Prim::ReadLine, _) => {
                Value::option(self.read_line().map_err(failure("read the input"))?.map(Value::string))
            }
            (Prim::SysArgs, _) if tier == Tier::Server => Value::list([]),
            (Prim::SysArgs, _) => Value::list(self.host.args().into_iter().map(Value::string)),
            (Prim::SysEnv, [Text(name)]) => Value::option(self.host.env(name).map(Value::string)),
            (Prim::SysReadFile, [Text(path)]) => {
                let text = self.host.read_file(path).map(|bytes| Value::string(decode(&bytes, true)));
                Value::result(text.map_err(|error| format!("cannot read {path}: {error}")))
            }
            (Prim::SysWriteFile | Prim::SysAppendFile, [Text(path), Text(text)]) => {
                let result = self.host.write_file(path, text, prim == Prim::SysAppendFile);
                Value::result(
                    result.map(|()| Value::Unit).map_err(|error| format!("cannot write {path}: {error}")),
                )
            }
            (Prim::SysNow, _) => Int(self.host.now().as_millis() as i64),
            (Prim::SysRandom, _) => Int(self.host.random().map_err(failure("get random bits"))? as i64),
            (Prim::SysSleep, [Int(milliseconds)]) => {
                self.host.sleep(Duration::from_millis(u64::try_from(*milliseconds).unwrap_or(0)));
                Value::Unit
            }
            (Prim::SysExit, _) if tier == Tier::Server => {
                return Err(Stop::Fail("Sys.exit cannot stop the server".to_owned()));
            }
            (Prim::SysExit, [Int(status)]) => return Err(Stop::Exit(*status as u8)),
            (Prim::HashPassword, [Text(password)]) => {
                Value::string(self.hash_password(password).map_err(failure("hash the password"))?)
            }
            (Prim::VerifyPassword, [Text(password), Text(hash)]) => {
                Bool(PasswordHash::new(hash).is_ok_and(|hash| verify_password(password, &hash)))
            }
            _ => return Err(ILL_TYPED),
        })
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        let is_first = !std::mem::replace(&mut self.has_read, true);
        let line = decode(&self.host.read_line()?, is_first);
        let content = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(&line);
        Ok((!line.is_empty()).then(|| content.to_owned()))
    }

    fn hash_password(&mut self, password: &str) -> io::Result<String> {
        let salt = [self.host.random()?.to_le_bytes(), self.host.random()?.to_le_bytes()].concat();
        let hash = Argon2::default().hash_password_with_salt(password.as_bytes(), &salt);
        hash.map(|hash| hash.to_string()).map_err(|error| io::Error::other(error.to_string()))
    }
}

fn verify_password(password: &str, hash: &PasswordHash) -> bool {
    let is_affordable = |costs: Params| u64::from(costs.m_cost()) * u64::from(costs.t_cost()) <= 256 * 1024;
    Params::try_from(hash).is_ok_and(is_affordable)
        && Argon2::default().verify_password(password.as_bytes(), hash).is_ok()
}

fn decode(bytes: &[u8], is_start: bool) -> String {
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).filter(|_| is_start);
    String::from_utf8_lossy(unmarked.unwrap_or(bytes)).into_owned()
}
