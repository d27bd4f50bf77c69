//! What identifies each machine function that an object defines or imports, with its name and signature.

use cranelift::codegen::ir::{AbiParam, Signature, Type, types};
use cranelift::codegen::isa::CallConv;
use cranelift_entity::EntityRef;
use rpcc_abi::image::symbol;
use rpcc_abi::object::WORD_BYTES;
use rpcc_abi::{Prim, PrimClass, Tier};
use rpcc_ir::types::{Ty, Types};
use rpcc_ir::{CodeId, FuncId, Function};

use crate::prepare::Prepared;

/// A function of the runtime.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Libcall {
    Allocate,
    Partial,
    Remote,
    RefGet,
    RefEdit,
    RefSet,
    Remember,
    Outside,
    Store,
    Fail,
    Prim(Prim),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum FuncKey {
    Function(FuncId),
    /// Takes a closure and its arguments as words, and calls the code's function.
    Entry(CodeId),
    /// The entry of a partial application that awaits this many arguments.
    PartialEntry(usize),
    /// A quicker entry for a partial application of this code to so many arguments.
    KnownPartial(CodeId, usize),
    /// Applies a closure to arguments that are not as many as it takes. Says of each whether it is boxed.
    ArityMismatch(Vec<bool>),
    /// The frame through which compiled code calls the runtime.
    Trampoline(Libcall),
    /// Collects until there is room for some bytes. It keeps all registers, so that code which
    /// allocates need not plan for it.
    Collect,
    /// A trampoline that keeps all registers, for a libcall that is seldom needed, never collects and has no result.
    Aside(Libcall),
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
    Import(Libcall),
    RuntimeMain,
}

impl Libcall {
    fn name(self) -> String {
        match self {
            Libcall::Allocate => symbol::ALLOCATE.into(),
            Libcall::Partial => symbol::PARTIAL.into(),
            Libcall::Remote => symbol::REMOTE.into(),
            Libcall::RefGet => symbol::REF_GET.into(),
            Libcall::RefEdit => symbol::REF_EDIT.into(),
            Libcall::Remember => symbol::REMEMBER.into(),
            Libcall::Outside => symbol::OUTSIDE.into(),
            Libcall::RefSet => symbol::REF_SET.into(),
            Libcall::Store => symbol::STORE.into(),
            Libcall::Fail => symbol::FAIL.into(),
            Libcall::Prim(prim) => prim.symbol(),
        }
    }

    /// Not counting the `Registers`.
    fn parameters(self) -> usize {
        match self {
            Libcall::Remember => 0,
            Libcall::Allocate | Libcall::RefGet | Libcall::RefEdit | Libcall::RefSet | Libcall::Store => 1,
            Libcall::Remote | Libcall::Fail => 2,
            Libcall::Partial => 3,
            Libcall::Outside => 4,
            Libcall::Prim(prim) => prim.arity() + if prim.class() == PrimClass::Typed { 3 } else { 1 },
        }
    }

    /// The libcall that does a primitive, unless it is emitted in line.
    pub fn of_prim(prim: Prim, signature: Option<u32>) -> Option<Libcall> {
        let is_inline = prim.class() == PrimClass::Typed && signature.is_none();
        (prim.is_in_runtime() && !is_inline).then_some(Libcall::Prim(prim))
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

impl FuncKey {
    pub fn name(&self, prepared: &Prepared) -> String {
        let module = &prepared.module;
        match self {
            FuncKey::Function(id) => format!("{}#{}", module.functions[*id].name, id.index()),
            FuncKey::Entry(id) => format!("{}#entry{}", module.descriptor.codes[id.index()].name, id.index()),
            FuncKey::PartialEntry(arity) => format!("partial#{arity}"),
            FuncKey::KnownPartial(code, held) => format!("partial#{held}#{}", code.index()),
            FuncKey::ArityMismatch(boxed) => {
                format!(
                    "mismatch#{}",
                    boxed.iter().map(|&boxed| if boxed { 'b' } else { 's' }).collect::<String>()
                )
            }
            FuncKey::Trampoline(libcall) => format!("{}#exit", libcall.name()),
            FuncKey::Aside(libcall) => format!("{}#aside", libcall.name()),
            FuncKey::Collect => "room#".into(),
            FuncKey::Remote => "remote#".into(),
            FuncKey::CompareStrings => "compare#".into(),
            FuncKey::Return(count) => format!("return#{count}"),
            FuncKey::Apply => "apply#".into(),
            FuncKey::Main => "main".into(),
            FuncKey::Import(libcall) => libcall.name(),
            FuncKey::RuntimeMain if module.tier == Tier::Client => symbol::CLIENT_MAIN.into(),
            FuncKey::RuntimeMain if module.descriptor.is_watched => symbol::WATCHED_SERVER_MAIN.into(),
            FuncKey::RuntimeMain => symbol::SERVER_MAIN.into(),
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
            FuncKey::Function(id) if let Some(code) = prepared.own_entry[*id] => {
                FuncKey::Entry(code).signature(prepared, c)
            }
            FuncKey::Function(id) => {
                let function = &prepared.module.functions[*id];
                let params = function
                    .params()
                    .iter()
                    .map(|&param| AbiParam::new(machine_type(function.vars[param].ty)));
                Signature { params: params.collect(), ..words(CallConv::Tail, 0, function.results.len()) }
            }
            FuncKey::Entry(code) => words(CallConv::Tail, 1 + prepared.module.codes[*code].arity, 1),
            FuncKey::PartialEntry(arity) => words(CallConv::Tail, 1 + arity, 1),
            FuncKey::KnownPartial(code, held) => {
                words(CallConv::Tail, 1 + prepared.module.codes[*code].arity - held, 1)
            }
            FuncKey::ArityMismatch(args) => words(CallConv::Tail, 1 + args.len(), 1),
            FuncKey::Trampoline(libcall) => words(CallConv::Tail, libcall.parameters(), 1),
            FuncKey::Aside(libcall) => words(CallConv::PreserveAll, libcall.parameters(), 0),
            FuncKey::Collect => words(CallConv::PreserveAll, 1, 0),
            FuncKey::Remote | FuncKey::CompareStrings => words(CallConv::Tail, 2, 1),
            FuncKey::Return(count) => words(CallConv::Tail, *count, *count),
            FuncKey::Apply => words(c, 3, 1),
            FuncKey::Import(libcall) => words(c, 1 + libcall.parameters(), 1),
            FuncKey::Main => c_main(1),
            FuncKey::RuntimeMain => c_main(2),
        }
    }

    pub fn is_imported(&self) -> bool {
        matches!(self, FuncKey::Import(_) | FuncKey::RuntimeMain)
    }
}
