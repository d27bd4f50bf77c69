//! The machines that rpcc compiles for, and how Cranelift is set up for them.

use std::str::FromStr;

use cranelift::codegen::isa::{self, OwnedTargetIsa};
use cranelift::codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, Endianness, OperatingSystem, Triple};

use crate::error::Error;

/// Reads a target triple, and refuses one that rpcc has no code generator for.
pub fn parse_target(text: &str) -> Result<Triple, Error> {
    let is_supported = |triple: &Triple| {
        matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(_))
            && triple.pointer_width().is_ok_and(|width| width.bits() == 64)
            && triple.endianness() == Ok(Endianness::Little)
            && match triple.operating_system {
                OperatingSystem::Linux => triple.binary_format == BinaryFormat::Elf,
                system => system.is_like_darwin() && triple.binary_format == BinaryFormat::Macho,
            }
    };
    Triple::from_str(text).ok().filter(is_supported).ok_or_else(|| Error::UnsupportedTarget(text.into()))
}

pub(crate) fn isa(target: &Triple, verify: bool) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        ("is_pic", "true"),
        // Tail calls need frame pointers, and the collector follows them.
        ("preserve_frame_pointers", "true"),
        ("enable_pinned_reg", "true"),
        // A large frame must not step over the guard page.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
        ("enable_verifier", if verify { "true" } else { "false" }),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let isa = isa::lookup(target.clone()).ok().and_then(|isa| isa.finish(settings::Flags::new(flags)).ok());
    isa.ok_or_else(|| Error::UnsupportedTarget(target.to_string()))
}
