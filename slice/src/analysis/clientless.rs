//! The rule for code that the runtime calls with no client: it may neither call one nor read a computed binding.

use rpcc_abi::descriptor::{IndexKind, SERVE};
use rpcc_abi::schema::migrated_store;
use rpcc_mono::ir::{Instance, InstanceKind, Program};
use rpcc_mono::types::Head;

use crate::analysis::flow::without_client;
use crate::error::Error;

/// What a message calls the binding, if the runtime calls a function that the binding holds.
fn role(program: &Program, binding: &Instance) -> Option<String> {
    match binding.kind {
        InstanceKind::Server if binding.name == SERVE => Some("`serve`".to_owned()),
        InstanceKind::Server => {
            migrated_store(&binding.name).map(|store| format!("the migration of `{store}`"))
        }
        InstanceKind::StoreManaged { .. } if let Head::Data(data) = program.types.head(binding.ty) => {
            // An index has a stricter rule of its own.
            (program.types.datas[data].name != IndexKind::TYPE)
                .then(|| format!("the function of `{}`", binding.name))
        }
        _ => None,
    }
}

pub(super) fn check(program: &mut Program, errors: &mut Vec<Error>) {
    for id in program.order.clone() {
        let Some(role) = role(program, &program.instances[id]) else { continue };
        let (flow, binding) = (without_client(program, id), program.instances[id].span);
        let calls = flow.crossings.iter().map(|(site, _)| (None, site.blame));
        let reads =
            flow.computed_reads.iter().map(|&(read, span)| (Some(&program.instances[read].name), span));
        errors.extend(calls.chain(reads).map(|(computed, span)| Error::NeedsClient {
            role: role.clone(),
            computed: computed.cloned(),
            binding,
            span,
        }));
    }
}
