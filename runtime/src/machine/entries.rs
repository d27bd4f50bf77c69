//! The functions of `rpcc_abi::image::symbol`, and `try`, which calls back into compiled code.
//!
//! Only compiled code calls them, with the arguments that the contract gives. That is the safety
//! condition of each.

use std::ffi::{c_char, c_int};

use rpcc_abi::Tier;
use rpcc_abi::image::{Image, NO_POSITION};
use rpcc_abi::object::{Word, reference};

use super::{Compiled, Context, IntoValue, Value, primitive, process};
use crate::value::failure::Failure;
use crate::value::function;
use crate::value::program::Program;
use crate::value::types::Kind;

const NOWHERE: Word = NO_POSITION as Word;

/// # Safety
/// The arguments are those of the executable's `main`, and its own image.
unsafe fn start(
    tier: Tier,
    count: c_int,
    arguments: *const *const c_char,
    image: &Image,
) -> &'static Program {
    // SAFETY: as the caller promises.
    let (descriptor, compiled) = unsafe {
        process::start(count, arguments);
        Compiled::load(image, tier)
    };
    Program::new(tier, descriptor, compiled)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_client_main(count: c_int, arguments: *const *const c_char, image: &Image) -> c_int {
    // SAFETY: see the module's head.
    crate::client::main(unsafe { start(Tier::Client, count, arguments, image) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_server_main(count: c_int, arguments: *const *const c_char, image: &Image) -> c_int {
    // SAFETY: see the module's head.
    crate::server::main(unsafe { start(Tier::Server, count, arguments, image) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_allocate(context: *mut Context, bytes: usize) -> Word {
    // SAFETY: see the module's head.
    unsafe { Context::serve(context, NOWHERE, |cx| Ok(cx.collect_for(bytes)? as Word)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_partial(
    context: *mut Context,
    function: Word,
    argument: Word,
    boxed: Word,
) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        primitive(context, NOWHERE, |cx| {
            cx.partial(Value::from_word(function, true), Value::from_word(argument, boxed != 0))
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_remote(context: *mut Context, application: Word, position: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, position, |cx| {
            let value = Value::from_word(application, true);
            if function::arity(value) > 0 {
                return Ok(application);
            }
            cx.push(value);
            cx.remote(position as u32)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_ref_get(context: *mut Context, cell: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        primitive(context, NOWHERE, |cx| {
            let cell = Value::from_word(cell, true);
            if cell.slot(reference::WATCH).word() & reference::WATCH_READS != 0 {
                cx.side().load(cx, cell)?;
            }
            Ok(cell.slot(reference::VALUE))
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_ref_set(context: *mut Context, cell: Word, content: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, NOWHERE, |cx| {
            let cell = Value::from_word(cell, true);
            if cell.slot(reference::WATCH).word() & reference::WATCH_WRITES != 0 {
                cx.side().written(cx, cell)?;
            }
            cx.assign(cell, Value::from_word(content, cell.slot(reference::VALUE).is_boxed()), 0);
            Ok(0)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_store(context: *mut Context, index: usize) -> Word {
    // SAFETY: see the module's head.
    unsafe { primitive(context, NOWHERE, |cx| cx.side().store(cx, index)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_fail(context: *mut Context, message: Word, position: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, position, |_| Err(Failure::new(Value::from_word(message, true).text())))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_try(
    context: *mut Context,
    position: Word,
    signature: Word,
    locs: Word,
    body: Word,
) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, position, |cx| {
            let (mut params, _) = cx.program().signature(signature, locs);
            let Some(Kind::Function { result, .. }) = params.next().map(|ty| cx.kind(ty)) else {
                unreachable!("`try` takes a function")
            };
            cx.push(Value::UNIT);
            cx.push(Value::from_word(body, true));
            let outcome = cx.apply(cx.program().is_boxed(result));
            if cx.collection_is_due() || outcome.as_ref().is_err_and(Failure::is_limit) {
                cx.collect_for(0)?;
            }
            Ok(outcome.map(|_| cx.pop()).map_err(|failure| failure.to_string()).into_value(cx)?.word())
        })
    }
}
