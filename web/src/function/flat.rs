//! A body as one `switch` in a loop, with a case for each block. It can start anywhere, and nests no deeper
//! however the function does.

use cranelift_entity::{EntityRef, EntitySet};
use rpcc_ir::{BlockId, Exit, Function};

use super::Writer;

impl Writer<'_> {
    /// Starts at the block or the point whose number is in the variable `point`.
    pub(super) fn flat_body(&mut self, is_resuming: bool) {
        let mut pending: Vec<BlockId> =
            if is_resuming { self.points.blocks().collect() } else { vec![Function::ENTRY] };
        let mut needed = EntitySet::new();
        while let Some(block) = pending.pop() {
            if needed.insert(block) {
                pending.extend(self.function.blocks[block].exit.successors());
            }
        }
        self.line("for(;;)switch(point){");
        for block in self.order.clone().into_iter().filter(|&block| needed.contains(block)) {
            self.line(format!("case {}:", block.index()));
            self.statements(block, is_resuming);
            match &self.function.blocks[block].exit {
                Exit::Jump(target, args) => {
                    self.pass(*target, args);
                    self.line(format!("point={};continue;", target.index()));
                }
                Exit::Switch(switch) => {
                    let (subject, cases, last) = self.cases(switch);
                    let cases = cases
                        .iter()
                        .map(|(value, target)| format!("case {value}:point={};break;", target.index()));
                    self.line(format!(
                        "switch({subject}){{{}default:point={};}}continue;",
                        cases.collect::<String>(),
                        last.index()
                    ));
                }
                exit => self.leave(exit),
            }
        }
        self.line("}");
    }
}
