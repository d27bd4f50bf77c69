//! Building and instantiating polymorphic values.

use rpcc_abi::Tier;
use rpcc_frontend::Span;
use rpcc_ir::{Atom, Atoms, Callee, Exit, Op, Switch};
use rpcc_mono::ir::ExprId;
use rpcc_mono::types::{Arg, ClassId, Head, LocVar, Selector, Ty, Types};
use smallvec::smallvec;

use super::body::Body;
use super::draft::Source;
use super::variables::word_type;
use crate::analysis::captures::in_order;
use crate::analysis::flow::{Factory, Sets};
use crate::analysis::resolve::{abstraction, as_lambda, resolve};

/// Only a forged message can bring a value to a use that the flow analysis has not seen it reach.
const NO_INSTANCE: &str = "a polymorphic value lacks the instance that is asked of it";

const ABSENT: u32 = 0;
const PRESENT: u32 = 1;

impl Body<'_, '_> {
    fn optional(&mut self, ty: Ty, content: Option<Atom>) -> Atom {
        self.construct(ty, if content.is_some() { PRESENT } else { ABSENT }, content.into_iter().collect())
    }

    pub fn product(&mut self, id: ExprId, class: ClassId, components: &[ExprId]) -> Atom {
        let facts = self.lowerer.facts;
        let ty = facts.program.exprs[id].ty;
        let types = self.lowerer.types.fields(ty, 0);
        let field = |(index, &component): (usize, &ExprId)| {
            let value = match facts.flow.component_cases(id, self.lowerer.tier, index as u32) {
                None => Some(self.value(component)),
                Some([]) => None,
                Some(cases) => return self.component_if(cases, component, types[index]),
            };
            match facts.program.types.classes[class].components[index].optional {
                true => self.optional(types[index], value),
                false => value.unwrap_or_else(|| self.constants().unit()),
            }
        };
        let fields = components.iter().enumerate().map(field).collect();
        self.object(ty, 0, fields)
    }

    /// A component is there only at the locations with which the flow analysis has seen it made.
    fn component_if(&mut self, cases: &[Sets], component: ExprId, ty: Ty) -> Atom {
        let variables = in_order(self.lowerer.facts.program, self.locs.keys().copied());
        self.joined(ty, |this, join| {
            let needed = this.test_locations(cases, &variables);
            let absent = this.optional(ty, None);
            this.deliver(absent, join);
            this.block = needed;
            let value = this.value(component);
            let present = this.optional(ty, Some(value));
            this.deliver(present, join);
        })
    }

    /// A component of a value of the type `forall`, as a value of the type `ty`.
    pub fn component(&mut self, of: Atom, forall: Ty, index: u32, ty: Ty, span: Span) -> Atom {
        let types = &mut *self.lowerer.types;
        let Head::Forall(class) = types.head(forall) else { unreachable!("λrpc is well typed") };
        let (fields, is_optional) =
            (types.fields(forall, 0), types.classes[class].components[index as usize].optional);
        let field = Op::Field { of, index, slot: self.slots(fields.iter().copied())[index as usize] };
        let (true, Head::Data(data)) = (is_optional, self.lowerer.types.head(fields[index as usize])) else {
            return self.emit(field, ty);
        };
        let optional = self.emit(field, fields[index as usize]);
        let blocks = [(); 2].map(|()| self.function.new_block());
        self.exit(Exit::Switch(Switch { data: Some(data), ..Switch::binary(optional, blocks) }));
        self.block = blocks[ABSENT as usize];
        self.lacks_instance(span);
        self.block = blocks[PRESENT as usize];
        self.emit(Op::Field { of: optional, index: 0, slot: 0 }, ty)
    }

    pub fn lacks_instance(&mut self, span: Span) {
        let message = self.constants().string(NO_INSTANCE);
        self.exit(Exit::Fail { message, span });
    }

    pub fn abstraction(&mut self, id: ExprId) -> Atom {
        let facts = self.lowerer.facts;
        let ty = facts.program.exprs[id].ty;
        let types = self.lowerer.types.fields(ty, 0);
        let fields = Tier::BOTH.map(|runner| {
            let factory = Factory { abstraction: id, builder: self.lowerer.tier, runner };
            let closure = facts.flow.factories.contains_key(&factory).then(|| self.factory_closure(factory));
            self.optional(types[runner as usize], closure)
        });
        let value = self.object(ty, 0, fields.into_iter().collect());
        self.abstractions.insert(value, id);
        value
    }

    pub fn instantiate(&mut self, value: ExprId, args: &[Arg], ty: Ty, span: Span) -> Atom {
        let (facts, tier) = (self.lowerer.facts, self.lowerer.tier);
        let of = self.value(value);
        // The closure of an abstraction that this function has made needs no factory.
        if let Some(&id) = self.abstractions.get(&of)
            && facts.flow.factories.contains_key(&Factory { abstraction: id, builder: tier, runner: tier })
            && let (params, body) = abstraction(facts.program, id)
            && let Some((lambda, _)) = as_lambda(facts.program, body)
        {
            let captures = self.instance_captures(body, lambda, params, args);
            return self.closure(Source::Lambda(lambda), captures, ty);
        }
        let forall = facts.program.exprs[value].ty;
        let factory_ty = self.lowerer.types.component(forall, Selector::Factory(tier));
        let factory = self.component(of, forall, tier as u32, factory_ty, span);
        let args = args.iter().map(|&arg| self.argument(arg)).collect();
        self.run_factory(factory, args, ty, span)
    }

    /// What `lambda`, which `body` is or names, captures when `params` are `args`.
    fn instance_captures(&mut self, body: ExprId, lambda: ExprId, params: &[LocVar], args: &[Arg]) -> Atoms {
        let program = self.lowerer.facts.program;
        let given = |var| params.iter().position(|&param| param == var).map(|index| args[index]);
        let Some(mut target) = resolve(program, body) else { return self.captures(lambda, given) };
        target.args.iter_mut().for_each(|arg| *arg = self.lowerer.types.substitute_arg(*arg, given));
        self.captures(lambda, |var| target.argument(program, var))
    }

    /// A factory takes its arguments as one tuple.
    pub fn run_factory(&mut self, factory: Atom, mut args: Atoms, ty: Ty, span: Span) -> Atom {
        args.extend((args.len() == 1).then(|| self.constants().unit()));
        let constants = &self.lowerer.draft.module.constants;
        let types: Vec<Ty> = args.iter().map(|&arg| self.function.type_of(arg, constants)).collect();
        let tuple = self.lowerer.types.make(Head::Tuple, [], types);
        let args = smallvec![self.object(tuple, 0, args)];
        self.call_value(Callee::Apply(factory), args, ty, span)
    }

    /// Adds the parameter that has the arguments for `params`.
    pub fn take_arguments(&mut self, params: &[LocVar]) {
        let mut types: Vec<Ty> = params.iter().map(|&var| word_type(self.lowerer.types.sort(var))).collect();
        types.extend((params.len() == 1).then_some(Types::UNIT));
        let tuple = self.lowerer.types.make(Head::Tuple, [], types.iter().copied());
        let of = self.parameter(tuple, None);
        for ((index, &var), ty) in (0..).zip(params).zip(types) {
            let passed = self.emit(Op::Field { of, index, slot: index }, ty);
            self.locs.insert(var, passed);
        }
    }
}
