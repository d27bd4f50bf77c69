//! The client in a browser: JavaScript from the client's module of λcs, and the files of its page.
//!
//! Guarantees: the script means what the native client means, and speaks the same wire format. It is made from
//! the client's module alone, so neither it nor its source map has anything that only the server uses.
//! Must not know: the server's module, or how the files are served.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod assets;
mod bundle;
mod context;
mod descriptor;
mod error;
mod es_modules;
mod function;
mod primitives;
mod public;
mod script;
mod source_map;
mod syntax;
mod unwinding;

pub use assets::Page;
pub use bundle::outline::{ImportKind, Outline};
pub use error::Error;
pub use es_modules::{EsModule, EsModules, JsFunction};
pub use primitives::{leading_arguments, runtime_function};
pub use public::public_file;
use rpcc_abi::descriptor::Asset;
use rpcc_frontend::Sources;
use rpcc_ir::Module;
use rpcc_mono::types::Types;

/// The files that the server must offer, with the page itself first.
pub fn compile(client: &Module, types: &Types, sources: &Sources, page: &Page) -> Result<Vec<Asset>, Error> {
    let mut code = script::write(client, types, sources, page.modules)?;
    code.splice(
        ..0,
        page.watched_build.map(|build| format!("followBuilds({});", syntax::quoted(build)).into()),
    );
    Ok(assets::of(&bundle::with_runtime(&code), sources, page))
}
