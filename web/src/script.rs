//! A whole module as JavaScript: its types, constants, closure entries and functions.

use cranelift_entity::EntityRef;
use rpcc_frontend::Sources;
use rpcc_ir::{Blame, CodeId, Module, Op};
use rpcc_mono::types::Types;

use crate::context::Context;
use crate::error::Error;
use crate::es_modules::EsModules;
use crate::syntax::{Line, commas};
use crate::unwinding::Unwinding;
use crate::{descriptor, function};

pub fn write(
    module: &Module,
    types: &Types,
    sources: &Sources,
    imported: &EsModules,
) -> Result<Vec<Line>, Error> {
    let mut module = module.clone();
    let (blame, module) = (Blame::assign(&mut module), &module);
    let context = Context { module, types, sources, blame, unwinding: Unwinding::of(module) };
    let reachable = module.reachable();
    let (mut lines, mut prims) = (Vec::new(), Vec::new());
    for (id, body) in module.functions.iter().filter(|&(id, _)| reachable.functions.contains(id)) {
        prims.extend(
            body.ops().filter_map(|op| if let Op::Prim { prim, .. } = op { Some(*prim) } else { None }),
        );
        lines.extend(function::write(&context, id));
    }
    prims.iter().copied().try_for_each(Error::check)?;

    let runs_here = |code: CodeId| module.codes[code].function.filter(|_| reachable.codes.contains(code));
    let mut rest: Vec<String> =
        module.codes.keys().filter_map(|code| Some(context.entry(code, runs_here(code)?))).collect();
    let entries = module
        .codes
        .keys()
        .map(|code| runs_here(code).map_or("null".to_owned(), |_| format!("entry${}", code.index())));
    rest.push(format!("loadProgram({},[{}]);", descriptor::to_json(&module.descriptor), commas(entries)));
    rest.extend(descriptor::hooks(&module.descriptor, &prims));
    for (index, signature) in module.descriptor.signatures.iter().enumerate() {
        let [first, result] = [&signature.params[0], &signature.result].map(descriptor::type_ref);
        let function = if signature.described { "typeUnder" } else { "typeOf" };
        rest.push(format!("const argument${index}={function}({first}),result${index}={function}({result});"));
    }
    rest.extend(
        module
            .constants
            .ids()
            .filter(|&id| reachable.constants.contains(id))
            .filter_map(|id| context.definition(id)),
    );
    rest.extend(imported.declarations());
    let start = if imported.functions.is_empty() { "startProgram" } else { "startAfterModules" };
    rest.extend(
        module
            .initializers
            .iter()
            .flatten()
            .map(|&initializer| format!("{start}({});", context.constant(initializer))),
    );
    lines.extend(rest.into_iter().map(Line::from));
    Ok(lines)
}
