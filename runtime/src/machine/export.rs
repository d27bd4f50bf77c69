//! How a safe Rust function becomes a primitive, or a tier's start, that compiled code can call.

use std::ffi::{c_char, c_int};

use rpcc_abi::image::Image;
use rpcc_abi::object::Word;
use rpcc_abi::{Prim, PrimClass, PrimType, Tier, prim_type};

use super::{Compiled, Context, Value, process};
use crate::value::failure::Outcome;
use crate::value::program::Program;
use crate::value::types::{Type, Typed};

/// Exports the function `name` as `rpcc_<name>`, for the primitive of that name and class.
///
/// - `export!(runtime name(a, b))` needs `fn name(cx: &'h Context, a: A, b: B) -> Outcome<R>`.
/// - `export!(typed name(a, b))` needs `fn name(cx: &'h Context, result: Type, a: A, b: B) -> Outcome<R>`.
///
/// `A` and `B` are [`Argument`]s and `R` is an [`IntoValue`](super::IntoValue). The build fails unless they
/// fit the primitive's declaration. Values need no rooting: nothing moves until it returns.
///
/// A primitive that runs compiled code has two halves. With `export!(typed name(a, b) then finish)`, `name` gives
/// plain data `T`, and `fn finish(cx: &mut Context, T) -> Outcome<()>` pushes the result.
macro_rules! export {
    (runtime $name:ident($($argument:ident),*)) => {
        export!(@check Runtime $name($($argument),*));
        export!(@entry $name($($argument),*) |cx| {
            $name(cx, $($crate::machine::Argument::from_word(cx, $argument, None)),*)
        });
    };
    (typed $name:ident($($argument:ident),*)) => {
        export!(@check Typed $name($($argument),*) $crate::value::types::Type);
        export!(@entry $name(signature, locations, $($argument),*) |cx| {
            let (mut params, result) = cx.program().signature(signature, locations);
            $name(cx, result, $($crate::machine::Argument::from_word(cx, $argument, params.next())),*)
        });
    };
    (typed $name:ident($($argument:ident),*) then $finish:ident) => {
        const _: () = assert!(matches!(
            rpcc_abi::Prim::from_name(stringify!($name)),
            Some(prim) if matches!(prim.class(), rpcc_abi::PrimClass::Typed)
                && prim.arity() == [$(stringify!($argument)),*].len()
        ));
        #[allow(unsafe_code)]
        const _: () = {
            #[unsafe(export_name = concat!("rpcc_", stringify!($name)))]
            unsafe extern "C" fn entry(
                context: *mut $crate::machine::Context,
                position: u64,
                signature: u64,
                locations: u64,
                $($argument: u64),*
            ) -> u64 {
                // SAFETY: only compiled code calls this, with its registers and arguments of the primitive's types.
                unsafe {
                    $crate::machine::calling_primitive(context, position, |cx| {
                        let (mut params, result) = cx.program().signature(signature, locations);
                        let work = $name(cx, result, $(
                            <$crate::value::types::Typed as $crate::machine::Argument>::from_word(cx, $argument, params.next())
                        ),*)?;
                        $finish(cx, work)
                    })
                }
            }
        };
    };
    (@check $class:ident $name:ident($($argument:ident),*) $($result_type:ty)?) => {
        #[allow(non_camel_case_types)]
        const _: () = {
            const fn fits<'h, $($argument: $crate::machine::Argument<'h>,)* R: $crate::machine::IntoValue<'h>>(
                _: fn(&'h $crate::machine::Context, $($result_type,)? $($argument),*) -> $crate::value::failure::Outcome<R>,
            ) -> bool {
                $crate::machine::is_declared(stringify!($name), rpcc_abi::PrimClass::$class, &[$($argument::TYPE),*], R::TYPE)
            }
            assert!(fits($name), concat!("`", stringify!($name), "` does not fit its row in abi/src/prim/table.rs"));
        };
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

/// Exports `fn main(&'static Program) -> i32` as the start of a tier's executables.
macro_rules! export_main {
    ($tier:ident as $symbol:ident) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(
            count: i32,
            arguments: *const *const std::ffi::c_char,
            image: &rpcc_abi::image::Image,
        ) -> i32 {
            // SAFETY: only the `main` that the backend writes calls this.
            main(unsafe { $crate::machine::start(rpcc_abi::Tier::$tier, count, arguments, image) })
        }
    };
}

/// # Safety
/// The arguments are those of the executable's `main`, and its own image.
pub unsafe fn start(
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

/// The [`Argument::TYPE`] that stands for any boxed type.
const BOXED: PrimType = prim_type!(boxed);

/// Whether a primitive is declared with this name and class, and with types that these cover.
pub const fn is_declared(name: &str, class: PrimClass, params: &[PrimType], result: PrimType) -> bool {
    let Some(prim) = Prim::from_name(name) else { return false };
    let mut fits =
        prim.class() as u8 == class as u8 && prim.arity() == params.len() && result.covers(prim.result());
    let mut index = 0;
    while fits && index < params.len() {
        let (param, declared) = (params[index], prim.params()[index]);
        fits = match param {
            _ if param.is_named(BOXED.name) => declared.is_boxed(),
            _ if param.is_variable() => matches!(class, PrimClass::Typed),
            _ => param.covers(declared),
        };
        index += 1;
    }
    fits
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

/// The same for a `body` that may run compiled code, and leaves its result on the operands.
///
/// # Safety
/// As for [`primitive`].
#[inline(always)]
pub unsafe fn calling_primitive(
    context: *mut Context,
    position: Word,
    body: impl FnOnce(&mut Context) -> Outcome<()>,
) -> Word {
    // SAFETY: as the caller promises.
    unsafe {
        Context::serve(context, position, |cx| {
            body(cx)?;
            if cx.collection_is_due() {
                cx.collect_for(0)?;
            }
            Ok(cx.pop().word())
        })
    }
}

/// What a primitive may take. A [`Value`] stands for any boxed type, and a [`Typed`], in a typed
/// primitive only, for any type at all.
pub trait Argument<'h> {
    const TYPE: PrimType;

    /// # Safety
    /// `word` is a value of the type that `Self` stands for, and of `ty` if that is given.
    unsafe fn from_word(cx: &'h Context, word: Word, ty: Option<Type>) -> Self;
}

macro_rules! scalar_arguments {
    ($($ty:ty, $name:ident, |$word:pat_param| $body:expr;)*) => {$(
        impl Argument<'_> for $ty {
            const TYPE: PrimType = prim_type!($name);

            unsafe fn from_word(_: &Context, $word: Word, _: Option<Type>) -> Self {
                $body
            }
        }
    )*};
}

scalar_arguments! {
    (), Unit, |_| ();
    bool, Bool, |word| word != 0;
    i64, Int, |word| word as i64;
    f64, Float, |word| f64::from_bits(word);
}

impl<'h> Argument<'h> for Value<'h> {
    const TYPE: PrimType = BOXED;

    unsafe fn from_word(_: &'h Context, word: Word, _: Option<Type>) -> Self {
        // SAFETY: the word is a boxed value, and the borrow of the context keeps it in place.
        unsafe { Value::from_word(word, true) }
    }
}

impl<'h> Argument<'h> for &'h str {
    const TYPE: PrimType = prim_type!(String);

    #[inline]
    unsafe fn from_word(_: &'h Context, word: Word, _: Option<Type>) -> Self {
        // SAFETY: the word is a boxed value, and the borrow of the context keeps it in place.
        unsafe { Value::from_word(word, true) }.text()
    }
}

impl<'h> Argument<'h> for &'h [u8] {
    const TYPE: PrimType = prim_type!(Bytes);

    #[inline]
    unsafe fn from_word(_: &'h Context, word: Word, _: Option<Type>) -> Self {
        // SAFETY: the word is a boxed value, and the borrow of the context keeps it in place.
        unsafe { Value::from_word(word, true) }.byte_slice()
    }
}

impl<'h> Argument<'h> for Typed<'h> {
    const TYPE: PrimType = prim_type!(a);

    #[inline]
    unsafe fn from_word(cx: &'h Context, word: Word, ty: Option<Type>) -> Self {
        let ty = ty.expect("only a typed primitive knows the types of its arguments");
        // SAFETY: the word is of that type, which says whether it is boxed.
        Typed { value: unsafe { Value::from_word(word, cx.program().is_boxed(ty)) }, ty }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_of_another_name_class_or_type_is_not_the_declared_one() {
        let (string, int) = (prim_type!(String), prim_type!(Int));
        assert!(is_declared("string_length", PrimClass::Runtime, &[string], int));
        assert!(!is_declared("string_size", PrimClass::Runtime, &[string], int));
        assert!(!is_declared("string_length", PrimClass::Typed, &[string], int));
        assert!(!is_declared("string_length", PrimClass::Runtime, &[int], int));
        assert!(!is_declared("string_length", PrimClass::Runtime, &[string], string));
        assert!(!is_declared("string_length", PrimClass::Runtime, &[string, string], int));
        assert!(!is_declared("int_to_string", PrimClass::Runtime, &[BOXED], string));
    }
}
