//! What each operator does with its operands. The primitives here are those that need the machine's state.

use std::rc::Rc;

use rpcc_abi::{Prim, PrimClass, Tier};
use rpcc_pure::cookies;

use super::{Control, Frame, Machine, Step, Stop, tables};
use crate::compare::{Incomparable, Key};
use crate::term::Operator;
use crate::typing::same_type;
use crate::value::{Head, Reference, Value};
use crate::{library, show};

impl<'a> Machine<'a> {
    /// Takes `count` operands from the value stack.
    pub(super) fn operate(&mut self, operator: Operator, count: usize) -> Step<'a> {
        let start = self.values.len() - count;
        let value = match operator {
            // `()` stands for a component that the flow analysis has dropped, and so for each instance of it.
            Operator::Project(_) | Operator::Instantiate if matches!(self.values[start], Value::Unit) => {
                self.values.truncate(start);
                Value::Unit
            }
            Operator::Apply | Operator::Instantiate => return self.apply(count - 1, self.tier),
            Operator::ApplyAt => return self.apply_at(count / 2),
            Operator::Prim(prim @ (Prim::Try | Prim::Recover)) => {
                let handler = self.handler(start);
                self.frames.push(if prim == Prim::Try {
                    Frame::Try(handler)
                } else {
                    Frame::Recover(handler)
                });
                self.values.push(Value::Unit);
                return self.apply(1, self.tier);
            }
            Operator::Prim(Prim::WatchNext) => return self.run_watched(),
            Operator::Prim(Prim::SysSleep) if self.tier == Tier::Client && self.next_job().is_some() => {
                let Some(Value::Int(time)) = self.values.pop() else {
                    return Err(Stop::Stuck("a time is no Int"));
                };
                let end = self.world.now().saturating_add(time);
                self.sleep_until(end).map(|()| Value::Unit)?
            }
            Operator::Build(head) => Value::object(head, self.values.split_off(start)),
            Operator::Project(index) => {
                let product = self.values.pop().filter(|product| product.head() == Some(Head::Product));
                let component = product.and_then(|product| product.fields().get(index).cloned());
                component.ok_or(Stop::Stuck("a projection finds no such component"))?
            }
            Operator::Select => match &self.values.split_off(start)[..] {
                [Value::Loc(tier), instances @ ..] => instances[*tier as usize].clone(),
                _ => return Err(Stop::Stuck("a location is not a tier")),
            },
            Operator::Chain(variant) => {
                let operands = self.values.drain(start..).rev();
                operands.reduce(|tail, item| Value::data(variant, vec![item, tail])).unwrap_or_default()
            }
            Operator::Prim(prim) if tables::takes_table(prim) => {
                let args = self.values.split_off(start);
                self.table_primitive(prim, &args)?
            }
            Operator::Prim(prim) => {
                if prim == Prim::HttpSend && self.tier == Tier::Server && !self.journal.is_starting() {
                    self.check_may_call_out()?;
                    self.journal.commit();
                    self.run_due_jobs()?;
                }
                if prim == Prim::ReadLine && self.tier == Tier::Client {
                    self.run_due_jobs()?;
                }
                let value = self.primitive(prim, start)?;
                self.values.truncate(start);
                value
            }
        };
        Ok(Control::Deliver(value))
    }

    fn primitive(&mut self, prim: Prim, start: usize) -> Result<Value, Stop> {
        let is_here = |cell: &Rc<Reference>| cell.home == self.tier;
        Ok(match (prim, &self.values[start..]) {
            _ if prim.class() == PrimClass::Skipped && prim.result().is_boxed() => Value::option(None),
            _ if prim.class() == PrimClass::Skipped => Value::Unit,
            (Prim::Here, _) => Value::string(self.tier.name()),
            (Prim::RoundTrips, _) => Value::Int(self.traffic().round_trips as i64),
            (Prim::Fail, [Value::String(message)]) => return Err(Stop::Fail(message.to_string())),
            (Prim::Show, [value]) => Value::string(show::show(self.program, value)),
            (Prim::RefNew, [content]) => self.journal.new_cell(self.tier, content.clone()),
            (Prim::RefGet, [Value::Ref(cell)]) if is_here(cell) => cell.content.borrow().clone(),
            (Prim::RefEdit, [Value::Ref(cell)]) if is_here(cell) => self.journal.edit_cell(cell),
            (Prim::RefSet, [Value::Ref(cell), content]) if is_here(cell) => {
                self.journal.write_cell(cell, content.clone());
                Value::Unit
            }
            (Prim::Seal, [value]) => Value::object(Head::Sealed, vec![value.clone()]),
            (Prim::Unseal, [Value::Object(seal)]) if seal.head == Head::Sealed => seal.fields[0].clone(),
            (Prim::CookieSet, [_, Value::String(name), ..]) if name.is_empty() => {
                return Err(Stop::Fail(cookies::NO_NAME.to_owned()));
            }
            (Prim::CookieSet, _) if self.journal.is_starting() || self.jobs.is_running => {
                return Err(Stop::Fail(cookies::NO_CLIENT.to_owned()));
            }
            (Prim::CookieSet, [value, name, Value::Int(life), ty]) => {
                let expires = Value::Int(self.world.now().saturating_add(*life));
                let cookie = Value::object(Head::Tuple, vec![value.clone(), ty.clone(), expires]);
                self.journal.write_row(&self.cookies, Key::new(name)?, (*life > 0).then_some(cookie));
                Value::Unit
            }
            (Prim::CookieGet, [name, option]) => Value::option(
                match (self.cookies.borrow().get(&Key::new(name)?).map(Value::fields), option.fields()) {
                    (Some([value, ty, Value::Int(expires)]), [wanted])
                        if same_type(ty, wanted) && self.world.now() < *expires =>
                    {
                        self.watches.note_expiry(*expires);
                        Some(value.clone())
                    }
                    _ => None,
                },
            ),
            (_, args) => library::run(prim, args, self.program, &mut self.world, self.tier)?,
        })
    }
}

impl From<Incomparable> for Stop {
    fn from(reason: Incomparable) -> Stop {
        Stop::Fail(reason.message().to_owned())
    }
}
