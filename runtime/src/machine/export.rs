//! How a safe Rust function becomes a primitive that compiled code can call.

use rpcc_abi::object::Word;

use super::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

/// Exports the function `name` as `rpcc_<name>`, for the primitive of that name and class.
///
/// - `export!(runtime name(a, b))` needs `fn name(cx: &'h Context, a: A, b: B) -> Outcome<R>`.
/// - `export!(typed name(a, b))` needs `fn name(cx: &'h Context, result: Type, a: A, b: B) -> Outcome<R>`.
///
/// `A` and `B` are [`Argument`]s and `R` is an [`IntoValue`](super::IntoValue). They must match the type
/// that the standard library gives the primitive. Values need no rooting: nothing moves until it returns.
macro_rules! export {
    (runtime $name:ident($($argument:ident),*)) => {
        export!(@entry $name($($argument),*) |cx| {
            $name(cx, $($crate::machine::Argument::from_word(cx, $argument, None)),*)
        });
    };
    (typed $name:ident($($argument:ident),*)) => {
        export!(@entry $name(signature, locations, $($argument),*) |cx| {
            let (mut params, result) = cx.program().signature(signature, locations);
            $name(cx, result, $($crate::machine::Argument::from_word(cx, $argument, params.next())),*)
        });
    };
    (@entry $name:ident($($word:ident),*) |$cx:ident| $call:block) => {
        #[allow(unsafe_code)]
        const _: () = {
            #[unsafe(export_name = concat!("rpcc_", stringify!($name)))]
            unsafe extern "C" fn entry(context: *mut $crate::machine::Context, position: u64, $($word: u64),*) -> u64 {
                // SAFETY: only compiled code calls this, with its registers and arguments of the primitive's types.
                unsafe {
                    $crate::machine::primitive(context, position, |$cx| {
                        $crate::machine::IntoValue::into_value($call?, $cx)
                    })
                }
            }
        };
    };
}

/// Runs `body` for compiled code, and collects afterwards if that is due.
///
/// # Safety
/// `context` is the one that compiled code has just passed, and the caller has nothing to drop.
#[inline(always)]
pub unsafe fn primitive(
    context: *mut Context,
    position: Word,
    body: impl for<'h> FnOnce(&'h Context) -> Outcome<Value<'h>>,
) -> Word {
    // SAFETY: as the caller promises.
    unsafe {
        Context::serve(context, position, |cx| {
            let result = body(cx)?;
            if !cx.collection_is_due() {
                return Ok(result.word());
            }
            cx.push(result);
            cx.collect_for(0)?;
            Ok(cx.pop().word())
        })
    }
}

/// What a primitive may take. A [`Value`] stands for any boxed type, and a [`Typed`], in a typed
/// primitive only, for any type at all.
pub trait Argument<'h> {
    /// # Safety
    /// `word` is a value of the type that `Self` stands for, and of `ty` if that is given.
    unsafe fn from_word(cx: &'h Context, word: Word, ty: Option<Type>) -> Self;
}

macro_rules! scalar_arguments {
    ($($ty:ty, |$word:pat_param| $body:expr;)*) => {$(
        impl Argument<'_> for $ty {
            unsafe fn from_word(_: &Context, $word: Word, _: Option<Type>) -> Self {
                $body
            }
        }
    )*};
}

scalar_arguments! {
    (), |_| ();
    bool, |word| word != 0;
    i64, |word| word as i64;
    f64, |word| f64::from_bits(word);
}

impl<'h> Argument<'h> for Value<'h> {
    unsafe fn from_word(_: &'h Context, word: Word, _: Option<Type>) -> Self {
        // SAFETY: the word is a boxed value, and the borrow of the context keeps it in place.
        unsafe { Value::from_word(word, true) }
    }
}

impl<'h> Argument<'h> for &'h str {
    #[inline]
    unsafe fn from_word(_: &'h Context, word: Word, _: Option<Type>) -> Self {
        // SAFETY: the word is a string, and every string is made from valid UTF-8.
        unsafe { std::str::from_utf8_unchecked(Value::from_word(word, true).bytes()) }
    }
}

impl<'h> Argument<'h> for Typed<'h> {
    #[inline]
    unsafe fn from_word(cx: &'h Context, word: Word, ty: Option<Type>) -> Self {
        let ty = ty.expect("only a typed primitive knows the types of its arguments");
        // SAFETY: the word is of that type, which says whether it is boxed.
        Typed { value: unsafe { Value::from_word(word, cx.program().is_boxed(ty)) }, ty }
    }
}
