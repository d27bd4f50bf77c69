//! Every function and table of an object, declared before any is compiled so that they compile in parallel.

use cranelift_module::{DataId, FuncId as Symbol, Linkage, Module as _};
use cranelift_object::ObjectModule;
use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Callee, CodeId, Function, Op};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::func_key::{FuncKey, Libcall, returns_by_stub};
use crate::prepare::Prepared;

pub(crate) struct Symbols {
    /// Those that this object defines.
    pub keys: Vec<FuncKey>,
    ids: FxHashMap<FuncKey, Symbol>,
    /// For each code that runs here.
    pub entries: FxHashMap<CodeId, FuncKey>,
    /// The most arguments that a local partial application can await.
    pub partial_entries: usize,
    pub constants: DataId,
    pub image: DataId,
}

impl Symbols {
    pub fn declare(object: &mut ObjectModule, prepared: &Prepared) -> Result<Symbols, Error> {
        let module = &prepared.module;
        let mut entries = FxHashMap::default();
        for (id, code) in module.codes.iter() {
            if let Some(function) = code.function {
                let is_own_entry = prepared.own_entry[function].is_some();
                entries
                    .insert(id, if is_own_entry { FuncKey::Function(function) } else { FuncKey::Entry(id) });
            }
        }
        let partial_entries = entries.keys().map(|&code| module.codes[code].arity - 1).max().unwrap_or(0);
        let mut wanted: Vec<FuncKey> = module.functions.keys().map(FuncKey::Function).collect();
        wanted.extend(module.codes.keys().filter_map(|code| entries.get(&code).cloned()));
        wanted.extend((1..=partial_entries).map(FuncKey::PartialEntry));
        wanted.extend([
            FuncKey::Collect,
            FuncKey::Import(Libcall::Allocate),
            FuncKey::Apply,
            FuncKey::Main,
            FuncKey::RuntimeMain,
        ]);
        wanted.extend(
            prepared
                .partials
                .values()
                .flat_map(|partials| partials.values())
                .map(|&(code, held)| FuncKey::KnownPartial(code, held)),
        );
        let mut libcalls = vec![Libcall::Partial, Libcall::Fail];
        for function in module.functions.values() {
            add_needs(function, prepared, &mut wanted, &mut libcalls);
        }
        wanted.extend(
            libcalls.into_iter().flat_map(|libcall| [FuncKey::Trampoline(libcall), FuncKey::Import(libcall)]),
        );

        let (mut keys, mut ids) = (Vec::new(), FxHashMap::default());
        for key in wanted {
            if ids.contains_key(&key) {
                continue;
            }
            let linkage = match key {
                FuncKey::Main => Linkage::Export,
                _ if key.is_imported() => Linkage::Import,
                _ => Linkage::Local,
            };
            let signature = key.signature(prepared, object.isa().default_call_conv());
            ids.insert(key.clone(), object.declare_function(&key.name(prepared), linkage, &signature)?);
            keys.extend((!key.is_imported()).then_some(key));
        }
        let constants = object.declare_data("constants#", Linkage::Local, false, false)?;
        let image = object.declare_data("image#", Linkage::Local, false, false)?;
        Ok(Symbols { keys, ids, entries, partial_entries, constants, image })
    }

    pub fn id(&self, key: &FuncKey) -> Symbol {
        self.ids[key]
    }

    pub fn entry(&self, code: CodeId) -> Option<Symbol> {
        self.entries.get(&code).map(|key| self.id(key))
    }
}

/// Adds the stubs and the libcalls that a function's code calls.
fn add_needs(
    function: &Function,
    prepared: &Prepared,
    stubs: &mut Vec<FuncKey>,
    libcalls: &mut Vec<Libcall>,
) {
    if returns_by_stub(function) {
        stubs.push(FuncKey::Return(function.results.len()));
    }
    let aside = |libcall| [FuncKey::Aside(libcall), FuncKey::Import(libcall)];
    for op in function.ops() {
        match op {
            Op::Prim { prim: Prim::RefGet, .. } => stubs.extend(aside(Libcall::RefGet)),
            Op::Prim { prim: Prim::RefEdit, .. } => stubs.extend(aside(Libcall::RefEdit)),
            Op::Prim { prim: Prim::RefSet, .. } | Op::Unchecked { prim: Prim::RefSet, .. } => {
                stubs.extend(aside(Libcall::RefSet))
            }
            Op::Prim { prim: Prim::ArrayAt | Prim::MutableAt | Prim::MutablePop, .. } => {
                libcalls.push(Libcall::Outside)
            }
            Op::Prim { prim: Prim::MutableSet, .. } => {
                libcalls.push(Libcall::Outside);
                stubs.extend(aside(Libcall::Remember));
            }
            Op::Prim { prim: Prim::MutablePush, .. } => {
                libcalls.push(Libcall::Prim(Prim::MutablePush));
                stubs.extend(aside(Libcall::Remember));
            }
            Op::Prim { prim, args, .. }
                if prim.compares()
                    && function.type_of(args[0], &prepared.module.constants) == Types::STRING =>
            {
                stubs.push(FuncKey::CompareStrings)
            }
            Op::Prim { prim, signature, .. } => libcalls.extend(Libcall::of_prim(*prim, *signature)),
            Op::Fill { .. } | Op::Unchecked { prim: Prim::MutableSet, .. } => {
                stubs.extend(aside(Libcall::Remember))
            }
            Op::Store(_) => libcalls.push(Libcall::Store),
            _ => {}
        }
    }
    for call in function.calls() {
        match call.callee {
            Callee::Remote(_) => {
                libcalls.push(Libcall::Remote);
                stubs.extend([
                    FuncKey::Remote,
                    FuncKey::ArityMismatch(vec![false]),
                    FuncKey::ArityMismatch(vec![true]),
                ]);
            }
            Callee::Apply(closure) if prepared.has_known_arity(function, closure, call.args.len()) => {}
            Callee::Apply(_) => {
                let boxed: Vec<bool> =
                    call.args.iter().map(|&arg| prepared.is_boxed(function, arg)).collect();
                let parts = (0..boxed.len()).flat_map(|first| [&boxed[first..], &boxed[first..=first]]);
                stubs.extend(parts.map(|part| FuncKey::ArityMismatch(part.to_vec())));
            }
            Callee::Direct(_) | Callee::Gen { .. } => {}
        }
    }
}
