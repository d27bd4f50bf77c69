//! What happens when a value meets a use. A primitive mixes values of all types, so one that does not fit is ignored.

use rpcc_mono::ir::ExprKind;

use super::graph::{Arrival, NodeId, Use, UseId, Value};
use super::walk::Walk;

impl Walk<'_> {
    pub fn meet(&mut self, arrival @ (_, id): Arrival, usage: UseId) {
        let graph = &mut self.graph;
        match (graph.values[id].clone(), graph.uses[usage].clone()) {
            (Value::Polymorphic { expr, context }, Use::Select { site, context: user, to }) => {
                self.select(arrival, (expr, context), (site, user), to)
            }
            (Value::Closure { .. }, Use::Apply { argument, to }) => self.apply(arrival, argument, to),
            (Value::Closure { .. }, Use::Escape(pool)) => self.apply(arrival, Some(pool), Some(pool)),
            (Value::Record { tag, fields }, Use::Field { tag: wanted, index, to }) if tag == wanted => fields
                .get(index)
                .into_iter()
                .flatten()
                .for_each(|&field| graph.extract(field, to, Some(arrival))),
            (Value::Record { fields, .. }, Use::Escape(pool)) => {
                fields.into_iter().flatten().for_each(|field| graph.extract(field, pool, Some(arrival)))
            }
            (Value::Record { fields, .. }, Use::Compute(_)) => {
                fields.into_iter().flatten().for_each(|field| graph.extract(field, arrival.0, None))
            }
            (Value::Reference(cell) | Value::Unknown(cell), Use::Read(to))
            | (Value::Unknown(cell), Use::Field { to, .. }) => graph.extract(cell, to, Some(arrival)),
            (Value::Reference(cell) | Value::Unknown(cell), Use::Write(from)) => {
                graph.extract(from, cell, None)
            }
            (Value::Reference(cell) | Value::Unknown(cell), Use::Escape(pool)) => {
                graph.extract(cell, pool, Some(arrival));
                graph.extract(pool, cell, None);
            }
            (Value::Unknown(pool), Use::Apply { argument, to }) => {
                graph.connect(argument, Some(pool));
                graph.connect(Some(pool), to);
            }
            (Value::Secret(_), Use::Field { to, .. } | Use::Compute(to)) => graph.add(to, id),
            _ => {}
        }
    }

    fn apply(&mut self, (_, closure): Arrival, argument: Option<NodeId>, to: Option<NodeId>) {
        let Value::Closure { lambda, frame, given } = self.graph.values[closure] else { return };
        let ExprKind::Lam { params, .. } = &self.program.exprs[lambda].kind else { return };
        let parameter = self.variable(frame, params[given]);
        self.graph.connect(argument, parameter);
        if given + 1 == params.len() {
            let result = self.lambda_result(frame, lambda);
            self.graph.connect(result, to);
        } else if let Some(to) = to {
            let partial = self.closure(lambda, frame, given + 1);
            self.graph.add(to, partial);
        }
    }
}
