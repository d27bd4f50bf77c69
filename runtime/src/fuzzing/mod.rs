//! Feeds bytes to the decoder and checks whatever it accepts. The tests and `runtime/fuzz` share it.

mod check;
mod generate;
mod sample;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use rpcc_abi::Tier;

pub use self::generate::Random;
use crate::codec::{Boundary, Channel, Decoder, Encoder, Reader};
use crate::machine::{Context, Machine, Sizes, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

/// One tier of the sample program, with its real boundary but no compiled code.
pub struct Peer {
    cx: Context,
    boundary: Rc<dyn Boundary>,
}

impl Peer {
    pub fn new(tier: Tier, machine: Option<Machine>) -> Peer {
        let program = sample::program(tier);
        let machine = machine.map_or_else(|| Machine::at_most(Sizes { heap: 256 << 20, stack: 1 }), Ok);
        let (boundary, side) = match tier {
            Tier::Client => crate::client::detached(),
            Tier::Server => crate::server::detached(program),
        };
        let cx =
            machine.and_then(|machine| Context::new(program, machine, side, &[])).expect("there is memory");
        Peer { cx, boundary }
    }

    fn ty(&self) -> Type {
        self.cx.program().closed_type(&sample::everything())
    }

    fn encode<'h>(&'h self, channel: Channel, value: Value<'h>) -> Outcome<Vec<u8>> {
        let mut encoder = Encoder::new(&self.cx, &*self.boundary, channel, Vec::new());
        encoder.value(Typed { value, ty: self.ty() })?;
        encoder.finish()
    }

    fn decode(&self, channel: Channel, bytes: &[u8]) -> Outcome<Value<'_>> {
        let mut decoder = Decoder::new(&self.cx, &*self.boundary, channel, Reader(bytes));
        let value = decoder.value(self.ty())?;
        decoder.finish().map(|()| value)
    }

    /// Returns whether the bytes are accepted. If so, the value must be well typed, before and after a collection.
    fn examine(&mut self, channel: Channel, bytes: &[u8]) -> bool {
        let Ok(value) = self.decode(channel, bytes) else { return false };
        check::well_typed(&self.cx, Typed { value, ty: self.ty() });
        self.cx.push(value);
        self.cx.collect_for(0).expect("a small message makes a small heap");
        check::well_typed(&self.cx, Typed { value: self.cx.pop(), ty: self.ty() });
        true
    }
}

/// The readers that an input's first byte chooses among.
const READERS: [(Tier, Channel); 3] =
    [(Tier::Server, Channel::Request), (Tier::Client, Channel::Reply), (Tier::Server, Channel::Seal)];

#[derive(Default)]
pub struct Harness {
    machine: Option<Machine>,
}

impl Harness {
    /// Returns whether the input is accepted, and panics if it should not have been.
    pub fn feed(&mut self, input: &[u8]) -> bool {
        let Some((&reader, bytes)) = input.split_first() else { return false };
        let (tier, channel) = READERS[usize::from(reader) % READERS.len()];
        let mut peer = Peer::new(tier, self.machine.take());
        let accepted = peer.examine(channel, bytes);
        self.machine = Some(peer.cx.into_machine());
        accepted
    }
}

/// Well-formed inputs: a random value on its way to the client, back to the server, and into a seal.
pub fn seeds(random: &mut Random) -> [Vec<u8>; 3] {
    let (server, client) = (Peer::new(Tier::Server, None), Peer::new(Tier::Client, None));
    let make = |random: &mut Random| -> Outcome<_> {
        let value = generate::value(&server.cx, random, server.ty())?;
        let reply = server.encode(Channel::Reply, value)?;
        let request = client.encode(Channel::Request, client.decode(Channel::Reply, &reply)?)?;
        Ok([request, reply, server.encode(Channel::Seal, value)?])
    };
    let mut inputs = make(random).expect("every generated value can travel");
    (0..).zip(&mut inputs).for_each(|(reader, input)| input.insert(0, reader));
    inputs
}
