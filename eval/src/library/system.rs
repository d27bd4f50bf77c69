//! The primitives that reach the host.

use std::collections::HashMap;
use std::io;
use std::time::Duration;

use rpcc_abi::{Prim, Tier};
use rpcc_outbound::{Request, Response};
use rpcc_pure::bytes::file_text;
use rpcc_pure::{crypto, jobs};

use super::ILL_TYPED;
use crate::Host;
use crate::stop::Stop;
use crate::typing::same_type;
use crate::value::Head;
use crate::value::Value::{self, Bool, Bytes, Int, String as Text};

pub struct World<'a> {
    host: &'a mut dyn Host,
    has_read: bool,
    /// The seals that have become bytes, with their types. The bytes are random, as a cipher's would seem.
    pub seals: HashMap<Vec<u8>, (Value, Value)>,
    pub jobs_made: u64,
    /// The id of the running job, and how many requests it has sent in this try.
    pub job: Option<(String, u64)>,
}

impl<'a> World<'a> {
    pub fn new(host: &'a mut dyn Host) -> World<'a> {
        World { host, has_read: false, seals: HashMap::new(), jobs_made: 0, job: None }
    }

    pub fn sleep(&mut self, milliseconds: i64) {
        self.host.sleep(Duration::from_millis(u64::try_from(milliseconds).unwrap_or(0)));
    }

    pub fn job_id(&mut self) -> Result<String, Stop> {
        self.jobs_made += 1;
        let random =
            self.host.random().map_err(|error| Stop::Fail(format!("cannot get random bits: {error}")))?;
        Ok(jobs::job_id(self.jobs_made, random))
    }

    pub fn print_error(&mut self, tier: Tier, text: &str) -> Result<(), Stop> {
        self.host
            .write_error(tier, text)
            .map_err(|error| Stop::Fail(format!("cannot write the output: {error}")))
    }

    pub fn now(&mut self) -> i64 {
        self.host.now().as_millis() as i64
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
            (Prim::TestSetting, [Text(name)]) => {
                let text = self.host.env(&format!("RPCC_TEST_{name}"));
                Value::option(text.and_then(|text| text.parse().ok()).map(Int))
            }
            // The evaluator runs no tests, so nothing would ask a stand-in.
            (Prim::StandIn, _) => Value::option(None),
            (Prim::SysReadFile, [Text(path)]) => {
                self.read_file(path, |bytes| Value::string(file_text(bytes)))
            }
            (Prim::SysReadBytes, [Text(path)]) => self.read_file(path, |bytes| Value::bytes(bytes)),
            (Prim::SysWriteFile, [Text(path), Text(text)]) => self.write_file(path, text.as_bytes(), false),
            (Prim::SysAppendFile, [Text(path), Text(text)]) => self.write_file(path, text.as_bytes(), true),
            (Prim::SysWriteBytes, [Text(path), Bytes(bytes)]) => self.write_file(path, bytes, false),
            (Prim::SysNow, _) => Int(self.now()),
            (Prim::HttpPage, _) => Value::option(None),
            (Prim::SysRandom | Prim::HashSeed, _) => {
                Int(self.host.random().map_err(failure("get random bits"))? as i64)
            }
            (Prim::SysSleep, [Int(milliseconds)]) => {
                self.sleep(*milliseconds);
                Value::Unit
            }
            (Prim::SysExit, _) if tier == Tier::Server => {
                return Err(Stop::Fail("Sys.exit cannot stop the server".to_owned()));
            }
            (Prim::SysExit, [Int(status)]) => return Err(Stop::Exit(*status as u8)),
            (Prim::HttpSend, [Text(method), Text(url), headers, Bytes(body)]) => {
                let header = |pair: &Value| match pair.fields() {
                    [Text(name), Text(value)] => Ok((name.to_string(), value.to_string())),
                    _ => Err(ILL_TYPED),
                };
                let headers = headers.items().map(header).collect::<Result<_, _>>()?;
                let request = Request {
                    method: method.to_string(),
                    url: url.to_string(),
                    headers,
                    body: body.to_vec(),
                };
                Value::option(Some(self.send(tier, request).map_err(failure("get random bits"))?))
            }
            (Prim::JobId, _) => Value::string(self.job_id()?),
            (Prim::JobsWake, _) => Value::Unit,
            (Prim::CronCheck, [Text(expression)]) => {
                jobs::Rule::cron(expression).map(|_| Value::Unit).map_err(Stop::Fail)?
            }
            (Prim::HashPassword, [Text(password)]) => {
                let salt = self.random_bytes().map_err(failure("hash the password"))?;
                Value::string(crypto::hash_password(password, salt).map_err(Stop::Fail)?)
            }
            (Prim::VerifyPassword, [Text(password), Text(hash)]) => {
                Bool(crypto::verify_password(password, hash))
            }
            (Prim::SealToBytes, [sealed, ty]) => {
                let bytes = self.random_bytes::<64>().map_err(failure("get random bits"))?;
                self.seals.insert(bytes.into(), (sealed.clone(), ty.clone()));
                Value::bytes(bytes)
            }
            (Prim::SealFromBytes, [Bytes(bytes), option]) => {
                let wanted = option.fields().first().ok_or(ILL_TYPED)?;
                let found = self.seals.get(&bytes[..]).filter(|(_, ty)| same_type(ty, wanted));
                Value::option(found.map(|(sealed, _)| sealed.clone()))
            }
            _ => return Err(ILL_TYPED),
        })
    }

    fn send(&mut self, tier: Tier, mut request: Request) -> io::Result<Value> {
        if let Some((id, sent)) = &mut self.job {
            request = request.with_idempotency_key(crypto::idempotency_key(id.as_bytes(), *sent));
            *sent += 1;
        } else if tier == Tier::Server {
            request = request.with_idempotency_key(self.random_bytes()?);
        }
        let pair =
            |(name, value)| Value::object(Head::Tuple, vec![Value::string(name), Value::string(value)]);
        Ok(Value::result(self.host.send(tier, request).map(|Response { status, headers, body }| {
            let headers = Value::list(headers.into_iter().map(pair));
            Value::object(Head::Tuple, vec![Int(status.into()), headers, Value::bytes(body)])
        })))
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        let is_first = !std::mem::replace(&mut self.has_read, true);
        let bytes = self.host.read_line()?;
        let line = if is_first { file_text(&bytes) } else { String::from_utf8_lossy(&bytes).into_owned() };
        let content = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(&line);
        Ok((!line.is_empty()).then(|| content.to_owned()))
    }

    fn read_file(&mut self, path: &str, content: fn(&[u8]) -> Value) -> Value {
        let read = self.host.read_file(path).map(|bytes| content(&bytes));
        Value::result(read.map_err(|error| format!("cannot read {path}: {error}")))
    }

    fn write_file(&mut self, path: &str, bytes: &[u8], append: bool) -> Value {
        let written = self.host.write_file(path, bytes, append).map(|()| Value::Unit);
        Value::result(written.map_err(|error| format!("cannot write {path}: {error}")))
    }

    fn random_bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        for word in bytes.as_chunks_mut().0 {
            *word = self.host.random()?.to_le_bytes();
        }
        Ok(bytes)
    }
}
