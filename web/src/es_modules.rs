//! The ES modules of a page's `foreign` items, as files that the server offers.
//!
//! Each module stays a file of its own, so the browser gives modules their meaning, and shows them as they were written.

use std::ops::Range;

use rpcc_abi::descriptor::Asset;
use serde_json::{Value, json};

use crate::assets::{asset, digest};

#[derive(Debug, Default)]
pub struct EsModules {
    pub modules: Vec<EsModule>,
    pub functions: Vec<JsFunction>,
}

#[derive(Debug)]
pub struct EsModule {
    /// That of its file, without the extension.
    pub name: String,
    pub text: String,
    /// Each specifier in the text, in order, with the index of the module that it means.
    pub imports: Vec<(Range<usize>, usize)>,
}

#[derive(Debug)]
pub struct JsFunction {
    /// The number that `Prim::Foreign` is given.
    pub item: u32,
    pub module: usize,
    pub export: String,
    pub feeds_subscription: bool,
}

impl EsModules {
    /// Modules may import each other, so none can be named by its own content. All are named by that of all.
    fn paths(&self) -> Vec<String> {
        let whole: String =
            self.modules.iter().map(|module| format!("{:?}{}", module.imports, module.text)).collect();
        let hash = digest(whole.as_bytes());
        let path = |(index, module): (usize, &EsModule)| {
            let name = module.name.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
            format!("/app.{hash}.{index}.{name}.js")
        };
        self.modules.iter().enumerate().map(path).collect()
    }

    pub(crate) fn assets(&self) -> Vec<Asset> {
        let paths = self.paths();
        let file = |(module, path): (&EsModule, &String)| {
            let mut text = module.text.clone();
            for (range, target) in module.imports.iter().rev() {
                text.replace_range(range.clone(), &format!(".{}", paths[*target]));
            }
            asset(path.clone(), "text/javascript", text)
        };
        self.modules.iter().zip(&paths).map(file).collect()
    }

    /// The statements that `runtime/foreign.js` needs before the program starts.
    pub(crate) fn declarations(&self) -> Vec<String> {
        let paths = self.paths();
        let declare = |JsFunction { item, module, export, feeds_subscription }: &JsFunction| {
            let arguments = [json!(item), json!(format!(".{}", paths[*module])), json!(export)];
            let function = if *feeds_subscription { "importSource" } else { "importFunction" };
            format!("{function}({});", arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(","))
        };
        self.functions.iter().map(declare).collect()
    }
}
