//! What follows from the declaration of the primitives: the browser's functions, and which functions are the host's.

use std::fs;
use std::process::Command;

use rpcc_abi::{Browser, Prim, PrimType};
use rpcc_frontend::{NoImports, Options};
use rpcc_tests::{files_under, root};

/// Each primitive that a page calls a function for, with that function's name and module.
fn browser_functions() -> Vec<(Prim, String, String)> {
    let modules = files_under(&root().join("web/runtime"));
    let find = |prim: Prim| {
        let name = rpcc_web::runtime_function(prim)?;
        let headings = [format!("export const {name} "), format!("export function {name}(")];
        let exports = |text: String| headings.iter().any(|heading| text.contains(heading));
        let module = modules.iter().find(|path| fs::read_to_string(path).is_ok_and(exports));
        let module = module.unwrap_or_else(|| panic!("web/runtime lacks `{name}`, for `{}`", prim.name()));
        Some((prim, name, module.display().to_string()))
    };
    Prim::ALL.iter().copied().filter(|prim| prim.browser() != Browser::Absent).filter_map(find).collect()
}

#[test]
fn the_browser_has_a_function_for_each_primitive() {
    assert!(browser_functions().iter().any(|(prim, ..)| *prim == Prim::StringLength));
}

fn typescript(ty: PrimType) -> &'static str {
    match ty.name {
        "Int" | PrimType::NUMBER => "number | bigint",
        "Unit" | "Bool" | "Float" => "number",
        "String" => "string",
        "Bytes" => "Uint8Array<ArrayBuffer>",
        "Array" | "MutableArray" => "any[]",
        "List" | "Option" | "Result" | PrimType::TUPLE => "number | { t: number }",
        _ => "any",
    }
}

#[test]
#[ignore = "needs TypeScript: npm --prefix web ci"]
fn the_browsers_functions_have_the_declared_types() {
    let mut text = String::new();
    for (prim, name, module) in browser_functions() {
        let leading = rpcc_web::leading_arguments(prim);
        let params =
            ["any"].repeat(leading).into_iter().chain(prim.params().iter().map(|&ty| typescript(ty)));
        let params: String = params.enumerate().map(|(index, ty)| format!("p{index}: {ty}, ")).collect();
        let waits = if prim.browser() == Browser::Suspends { " | undefined" } else { "" };
        text += &format!(
            "import {{ {name} as as_{0} }} from {module:?};\n\
             export const {0}_primitive: ({params}position: string) => {1}{waits} = as_{0};\n",
            prim.name(),
            typescript(prim.result()),
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let config = serde_json::json!({ "extends": root().join("web/tsconfig.json"), "include": ["check.ts"] });
    fs::write(folder.path().join("check.ts"), &text).unwrap();
    fs::write(folder.path().join("tsconfig.json"), config.to_string()).unwrap();
    let mut tsc = Command::new(root().join("web/node_modules/.bin/tsc"));
    let seen = rpcc_tests::run(tsc.current_dir(folder.path()), b"");
    assert_eq!(seen.status, Some(0), "{}", seen.stdout);
}

#[test]
fn the_released_host_functions_are_what_they_were() {
    let released = fs::read_to_string(root().join("frontend/src/resolve/released.txt")).unwrap();
    let lines = released.lines().filter_map(|line| line.split_once(" value "));
    let names: Vec<(&str, &str)> =
        lines.flat_map(|(module, names)| names.split(' ').map(move |name| (module, name))).collect();
    let mention = |(module, name): &(&str, &str)| format!("let _ = {module}.{name}; ");
    let (on_client, on_server): (Vec<_>, Vec<_>) =
        names.iter().partition(|(module, name)| *module == "Html" || *name == "try");
    let [on_client, on_server] =
        [on_client, on_server].map(|names| names.iter().map(mention).collect::<String>());
    let source =
        format!("a = \\client: _. do {{ {on_client} () }}; b = \\server: _. do {{ {on_server} () }}");
    let checked = rpcc_frontend::check("main.rl", source.as_bytes(), &mut NoImports, &Options::default());
    let program = checked.program.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
    for (module, name) in names {
        let global = program.globals.values().find(|global| global.module == module && global.name == name);
        let is_host = matches!(module, "Sys" | "Table" | "Sealed" | "Crypto")
            || matches!((module, name), ("Prelude", "read" | "readLine"));
        assert_eq!(global.map(|global| global.host), Some(is_host), "{module}.{name}");
    }
}
