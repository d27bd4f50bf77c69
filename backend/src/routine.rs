//! The sorts of routine that an object defines or imports, with their names and signatures.

use cranelift::codegen::ir::{AbiParam, Signature, Type, types};
use cranelift::codegen::isa::CallConv;
use cranelift_entity::EntityRef;
use rpcc_abi::image::symbol;
use rpcc_abi::object::WORD_BYTES;
use rpcc_abi::{Prim, PrimClass, Tier};
use rpcc_ir::{CodeId, FuncId, Function};
use rpcc_mono::types::{Ty, Types};

use crate::prepare::Prepared;

/// A function of the runtime.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Service {
    Allocate,
    Partial,
    Remote,
    RefGet,
    RefSet,
    Store,
    Fail,
    Prim(Prim),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Routine {
    Function(FuncId),
    /// Takes a closure and its arguments as words, and calls the code's function.
    Entry(CodeId),
    /// The entry of a partial application that awaits this many arguments.
    PartialEntry(usize),
    /// A quicker entry for a partial application of this code to so many arguments.
    KnownPartial(CodeId, usize),
    /// Applies a closure to arguments that are not as many as it takes. Says of each whether it is boxed.
    Mismatch(Vec<bool>),
    /// The frame through which compiled code calls a service.
    Exit(Service),
    /// Collects until there is room for some bytes. It keeps all registers, so that code which
    /// allocates need not plan for it.
    MakeRoom,
    /// `req` or `call`, and then the tail call that the server may have left.
    Remote,
    /// Orders two strings: the sign of its result. It never collects.
    CompareStrings,
    /// Returns its arguments, which are so many, for a function that cannot; see [`returns_by_stub`].
    Return(usize),
    /// `Image::apply`.
    Apply,
    Main,
    /// Defined by the runtime, as is the next.
    Import(Service),
    RuntimeMain,
}

impl Service {
    fn name(self) -> String {
        match self {
            Service::Allocate => symbol::ALLOCATE.into(),
            Service::Partial => symbol::PARTIAL.into(),
            Service::Remote => symbol::REMOTE.into(),
            Service::RefGet => symbol::REF_GET.into(),
            Service::RefSet => symbol::REF_SET.into(),
            Service::Store => symbol::STORE.into(),
            Service::Fail => symbol::FAIL.into(),
            Service::Prim(prim) => prim.symbol(),
        }
    }

    /// Not counting the `Registers`.
    fn parameters(self) -> usize {
        match self {
            Service::Allocate | Service::RefGet | Service::Store => 1,
            Service::Remote | Service::RefSet | Service::Fail => 2,
            Service::Partial => 3,
            Service::Prim(prim) => prim.arity() + if prim.class() == PrimClass::Typed { 3 } else { 1 },
        }
    }

    /// The service that does a primitive, unless it is emitted in line.
    pub fn of_prim(prim: Prim, signature: Option<u32>) -> Option<Service> {
        let is_inline = prim.class() == PrimClass::Typed && signature.is_none();
        (prim.is_in_runtime() && !is_inline).then_some(Service::Prim(prim))
    }
}

/// On x86-64 a return pops the arguments by a 16-bit count of bytes, and Cranelift panics if they are more. A
/// tail call has no such limit, so a function that takes or passes on that many returns through one.
pub(crate) fn returns_by_stub(function: &Function) -> bool {
    const MOST_POPPED: usize = u16::MAX as usize / WORD_BYTES - 1;
    function.params().len() > MOST_POPPED || function.calls().any(|call| call.args.len() > MOST_POPPED)
}

pub(crate) fn machine_type(ty: Ty) -> Type {
    if ty == Types::FLOAT { types::F64 } else { types::I64 }
}

pub(crate) fn words(convention: CallConv, params: usize, results: usize) -> Signature {
    let word = AbiParam::new(types::I64);
    Signature { params: vec![word; params], returns: vec![word; results], call_conv: convention }
}

impl Routine {
    pub fn name(&self, prepared: &Prepared) -> String {
        let module = &prepared.module;
        match self {
            Routine::Function(id) => format!("{}#{}", module.functions[*id].name, id.index()),
            Routine::Entry(id) => format!("{}#entry{}", module.descriptor.codes[id.index()].name, id.index()),
            Routine::PartialEntry(arity) => format!("partial#{arity}"),
            Routine::KnownPartial(code, held) => format!("partial#{held}#{}", code.index()),
            Routine::Mismatch(boxed) => {
                format!(
                    "mismatch#{}",
                    boxed.iter().map(|&boxed| if boxed { 'b' } else { 's' }).collect::<String>()
                )
            }
            Routine::Exit(service) => format!("{}#exit", service.name()),
            Routine::MakeRoom => "room#".into(),
            Routine::Remote => "remote#".into(),
            Routine::CompareStrings => "compare#".into(),
            Routine::Return(count) => format!("return#{count}"),
            Routine::Apply => "apply#".into(),
            Routine::Main => "main".into(),
            Routine::Import(service) => service.name(),
            Routine::RuntimeMain if module.tier == Tier::Client => symbol::CLIENT_MAIN.into(),
            Routine::RuntimeMain => symbol::SERVER_MAIN.into(),
        }
    }

    /// Results are always words, so that any function can end in a tail call of any closure.
    pub fn signature(&self, prepared: &Prepared, c: CallConv) -> Signature {
        let c_main = |pointers| {
            let mut signature = words(c, pointers, 0);
            signature.params.insert(0, AbiParam::new(types::I32));
            signature.returns.push(AbiParam::new(types::I32));
            signature
        };
        match self {
            Routine::Function(id) if let Some(code) = prepared.entered_as[*id] => {
                Routine::Entry(code).signature(prepared, c)
            }
            Routine::Function(id) => {
                let function = &prepared.module.functions[*id];
                let params = function
                    .params()
                    .iter()
                    .map(|&param| AbiParam::new(machine_type(function.vars[param].ty)));
                Signature { params: params.collect(), ..words(CallConv::Tail, 0, function.results.len()) }
            }
            Routine::Entry(code) => words(CallConv::Tail, 1 + prepared.module.codes[*code].arity, 1),
            Routine::PartialEntry(arity) => words(CallConv::Tail, 1 + arity, 1),
            Routine::KnownPartial(code, held) => {
                words(CallConv::Tail, 1 + prepared.module.codes[*code].arity - held, 1)
            }
            Routine::Mismatch(args) => words(CallConv::Tail, 1 + args.len(), 1),
            Routine::Exit(service) => words(CallConv::Tail, service.parameters(), 1),
            Routine::MakeRoom => words(CallConv::PreserveAll, 1, 0),
            Routine::Remote | Routine::CompareStrings => words(CallConv::Tail, 2, 1),
            Routine::Return(count) => words(CallConv::Tail, *count, *count),
            Routine::Apply => words(c, 3, 1),
            Routine::Import(service) => words(c, 1 + service.parameters(), 1),
            Routine::Main => c_main(1),
            Routine::RuntimeMain => c_main(2),
        }
    }

    pub fn is_imported(&self) -> bool {
        matches!(self, Routine::Import(_) | Routine::RuntimeMain)
    }
}
