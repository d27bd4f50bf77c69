//! Every routine and table of an object, declared before any is compiled so that they compile in parallel.

use cranelift_module::{DataId, FuncId as Symbol, Linkage, Module as _};
use cranelift_object::ObjectModule;
use rpcc_abi::Prim;
use rpcc_ir::{Callee, CodeId, Function, Op};
use rpcc_mono::types::Types;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::prepare::Prepared;
use crate::routine::{Routine, Service, returns_by_stub};

pub(crate) struct Symbols {
    /// Those that this object defines.
    pub routines: Vec<Routine>,
    ids: FxHashMap<Routine, Symbol>,
    /// For each code that runs here.
    pub entries: FxHashMap<CodeId, Routine>,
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
                let is_own_entry = prepared.entered_as[function].is_some();
                entries
                    .insert(id, if is_own_entry { Routine::Function(function) } else { Routine::Entry(id) });
            }
        }
        let partial_entries = entries.keys().map(|&code| module.codes[code].arity - 1).max().unwrap_or(0);
        let mut wanted: Vec<Routine> = module.functions.keys().map(Routine::Function).collect();
        wanted.extend(module.codes.keys().filter_map(|code| entries.get(&code).cloned()));
        wanted.extend((1..=partial_entries).map(Routine::PartialEntry));
        wanted.extend([
            Routine::MakeRoom,
            Routine::Import(Service::Allocate),
            Routine::Apply,
            Routine::Main,
            Routine::RuntimeMain,
        ]);
        wanted.extend(
            prepared
                .partials
                .values()
                .flat_map(|partials| partials.values())
                .map(|&(code, held)| Routine::KnownPartial(code, held)),
        );
        let mut services = vec![Service::Partial, Service::Fail];
        for function in module.functions.values() {
            add_needs(function, prepared, &mut wanted, &mut services);
        }
        wanted.extend(
            services.into_iter().flat_map(|service| [Routine::Exit(service), Routine::Import(service)]),
        );

        let (mut routines, mut ids) = (Vec::new(), FxHashMap::default());
        for routine in wanted {
            if ids.contains_key(&routine) {
                continue;
            }
            let linkage = match routine {
                Routine::Main => Linkage::Export,
                _ if routine.is_imported() => Linkage::Import,
                _ => Linkage::Local,
            };
            let signature = routine.signature(prepared, object.isa().default_call_conv());
            ids.insert(
                routine.clone(),
                object.declare_function(&routine.name(prepared), linkage, &signature)?,
            );
            routines.extend((!routine.is_imported()).then_some(routine));
        }
        let constants = object.declare_data("constants#", Linkage::Local, false, false)?;
        let image = object.declare_data("image#", Linkage::Local, false, false)?;
        Ok(Symbols { routines, ids, entries, partial_entries, constants, image })
    }

    pub fn id(&self, routine: &Routine) -> Symbol {
        self.ids[routine]
    }

    pub fn entry(&self, code: CodeId) -> Option<Symbol> {
        self.entries.get(&code).map(|routine| self.id(routine))
    }
}

/// Adds the stubs and the services that a function's code calls.
fn add_needs(
    function: &Function,
    prepared: &Prepared,
    stubs: &mut Vec<Routine>,
    services: &mut Vec<Service>,
) {
    if returns_by_stub(function) {
        stubs.push(Routine::Return(function.results.len()));
    }
    for op in function.ops() {
        match op {
            Op::Prim { prim: Prim::RefGet, .. } => services.push(Service::RefGet),
            Op::Prim { prim: Prim::RefSet, .. } => services.push(Service::RefSet),
            Op::Prim { prim, args, .. }
                if prim.compares()
                    && function.type_of(args[0], &prepared.module.constants) == Types::STRING =>
            {
                stubs.push(Routine::CompareStrings)
            }
            Op::Prim { prim, signature, .. } => services.extend(Service::of_prim(*prim, *signature)),
            Op::Store(_) => services.push(Service::Store),
            _ => {}
        }
    }
    for call in function.calls() {
        match call.callee {
            Callee::Remote(_) => {
                services.push(Service::Remote);
                stubs.extend([
                    Routine::Remote,
                    Routine::Mismatch(vec![false]),
                    Routine::Mismatch(vec![true]),
                ]);
            }
            Callee::Apply(_) => {
                let boxed: Vec<bool> =
                    call.args.iter().map(|&arg| prepared.is_boxed(function, arg)).collect();
                let parts = (0..boxed.len()).flat_map(|first| [&boxed[first..], &boxed[first..=first]]);
                stubs.extend(parts.map(|part| Routine::Mismatch(part.to_vec())));
            }
            Callee::Direct(_) | Callee::Gen { .. } => {}
        }
    }
}
