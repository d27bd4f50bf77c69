//! The functions of `rpcc_abi::image::symbol::SERVICES`, and the two primitives that call back into compiled code.
//!
//! Only compiled code calls them, with the arguments that the contract gives. That is the safety
//! condition of each.

use rpcc_abi::image::NO_POSITION;
use rpcc_abi::object::{Word, reference};

use super::{Context, Value, primitive};
use crate::value::failure::Failure;
use crate::value::function;
use crate::value::types::Kind;

const NOWHERE: Word = NO_POSITION as Word;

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

/// Readies a watched reference for an access that reads its content, writes it, or with both changes it in place.
///
/// # Safety
/// See the module's head.
unsafe fn ready(context: *mut Context, cell: Word, access: Word) -> Word {
    // SAFETY: as the caller promises.
    unsafe {
        Context::serve(context, NOWHERE, |cx| {
            let cell = Value::from_word(cell, true);
            let watched = cell.slot(reference::WATCH).word() & access;
            if watched & reference::WATCH_READS != 0 {
                cx.side().load(cx, cell)?;
            }
            if watched & reference::WATCH_WRITES != 0 {
                cx.side().written(cx, cell, access & reference::WATCH_READS != 0)?;
            }
            if access & reference::WATCH_WRITES != 0 {
                cx.unwatch(cell, 0);
            }
            Ok(0)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_ref_get(context: *mut Context, cell: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe { ready(context, cell, reference::WATCH_READS) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_ref_edit(context: *mut Context, cell: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe { ready(context, cell, reference::WATCH_READS | reference::WATCH_WRITES) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_ref_set(context: *mut Context, cell: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe { ready(context, cell, reference::WATCH_WRITES) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_remember(context: *mut Context) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, NOWHERE, |cx| {
            cx.make_room_to_remember();
            Ok(0)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_outside(
    context: *mut Context,
    index: i64,
    array: Word,
    is_vector: Word,
    position: Word,
) -> Word {
    let what = if is_vector == 0 { "an array" } else { "a vector" };
    // SAFETY: see the module's head.
    unsafe {
        let length = Value::from_word(array, true).length();
        Context::serve(context, position, |_| {
            Err(Failure::new(format!("index {index} is outside {what} of length {length}")))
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
            cx.push(Value::from_word(body, true));
            cx.try_function(cx.program().is_boxed(result))
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rpcc_recover(context: *mut Context, position: Word, body: Word) -> Word {
    // SAFETY: see the module's head.
    unsafe {
        Context::serve(context, position, |cx| {
            cx.push(Value::from_word(body, true));
            cx.recover()
        })
    }
}
