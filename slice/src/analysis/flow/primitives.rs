//! How values flow through the primitives.

use rpcc_abi::{Prim, TypeUse};
use rpcc_mono::ir::ExprId;

use super::graph::{NodeId, Use, Value};
use super::walk::Walk;

impl Walk<'_> {
    /// Makes `pool` the node of all that a primitive can see, and so of all that it can give.
    pub fn open_up(&mut self, pool: NodeId) {
        let unknown = self.graph.values.push(Value::Unknown(pool));
        self.graph.add(pool, unknown);
        self.graph.watch(pool, Use::Escape(pool));
    }

    pub fn primitive(&mut self, prim: Prim, expr: ExprId, args: &[Option<NodeId>]) -> Option<NodeId> {
        let program = self.program;
        let to = self.node(program.exprs[expr].ty);
        let mut is_polymorphic = self.polymorphic.contains(&program.exprs[expr].ty);
        program
            .for_each_child(expr, |arg| is_polymorphic |= self.polymorphic.contains(&program.exprs[arg].ty));
        match (prim, args) {
            (Prim::RefNew, &[content]) => {
                let cell = to?;
                self.graph.connect(content, to);
                return Some(self.graph.holding(Value::Reference(cell)));
            }
            (Prim::RefGet | Prim::RefEdit, &[reference]) => self.graph.watch(reference?, Use::Read(to?)),
            (Prim::RefSet, &[reference, content]) => self.graph.watch(reference?, Use::Write(content?)),
            _ if prim.compares() => {}
            _ if is_polymorphic && !matches!(prim.type_use(), TypeUse::Shown | TypeUse::Json) => {
                let pool = self.graph.node();
                self.open_up(pool);
                args.iter().for_each(|&arg| self.graph.connect(arg, Some(pool)));
                self.graph.connect(Some(pool), to);
            }
            // What these give does not show what they were given.
            (Prim::Seal | Prim::HashPassword | Prim::VerifyPassword | Prim::Sha256, _) => {}
            _ if self.secrets => self.pass_secrets(prim, args, to?),
            _ => {}
        }
        to
    }

    /// The result of a primitive may show a secret that is in its arguments, or that was written to one of them.
    fn pass_secrets(&mut self, prim: Prim, args: &[Option<NodeId>], to: NodeId) {
        let (graph, failures) = (&mut self.graph, Some(self.failures));
        let inputs = graph.node();
        args.iter().for_each(|&arg| graph.connect(arg, Some(inputs)));
        graph.watch(inputs, Use::Read(inputs));
        match (prim, args) {
            (Prim::Fail, &[message]) => return graph.connect(message, failures),
            (Prim::Recover, _) => {
                graph.watch(inputs, Use::Apply { argument: None, to: Some(to) });
                graph.connect(failures, Some(to));
            }
            (Prim::MutableNew | Prim::MutableCopy, _) => {
                let items = graph.node();
                let array = graph.values.push(Value::Reference(items));
                graph.add(to, array);
            }
            (Prim::MutableSet | Prim::MutablePush | Prim::TablePut, &[ref written @ .., Some(container)]) => {
                written.iter().flatten().for_each(|&item| graph.watch(container, Use::Write(item)));
                graph.connect(Some(container), Some(to).filter(|_| prim == Prim::MutablePush));
            }
            _ => {}
        }
        graph.watch(inputs, Use::Compute(to));
    }
}
