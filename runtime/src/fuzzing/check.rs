//! Whether a value is laid out exactly as compiled code expects of its type. It shares no code with the decoder.

use rpcc_abi::Tier;
use rpcc_abi::object::{Header, closure, reference};
use rustc_hash::FxHashSet;

use crate::machine::{Context, Value};
use crate::value::function::{self, Closure};
use crate::value::types::{Fields, Kind, Parts, Type, Typed};

/// Panics if it is not.
pub fn well_typed<'h>(cx: &'h Context, value: Typed<'h>) {
    let mut seen = FxHashSet::default();
    let mut work = vec![value];
    while let Some(Typed { value, ty }) = work.pop() {
        assert_eq!(value.is_boxed(), cx.program().is_boxed(ty));
        if value.is_object() && !seen.insert((value.word(), ty)) {
            continue;
        }
        match cx.kind(ty) {
            Kind::Unit => assert_eq!(value.word(), 0),
            Kind::Int | Kind::Float => {}
            Kind::String => assert!(std::str::from_utf8(value.bytes()).is_ok()),
            Kind::Bytes => assert!(!value.is_object() || value.is_raw()),
            Kind::Tuple(fields) | Kind::Forall(fields) => work.extend(parts(value, 0, fields)),
            Kind::Data(data) if value.is_object() => work.extend(parts(value, 0, data.fields(value.tag()))),
            Kind::Data(data) => assert!(
                data.fields(value.tag()).len() == 0 && data.constant(value.tag()).word() == value.word()
            ),
            Kind::Array(element) => work.extend(Parts::elements(value, element)),
            Kind::Function { .. } => assert_eq!(function_type(cx, value, &mut work), ty),
            Kind::Ref { loc, content } if loc == cx.tier() => {
                assert_eq!((value.tag(), value.slot_count()), (Header::REF_TAG, 3));
                work.push(Typed { value: value.slot(reference::VALUE), ty: content });
            }
            Kind::Ref { .. } => assert!(value.bytes().len() >= 16),
            Kind::Sealed(_) if cx.tier() == Tier::Client => assert!(value.is_raw()),
            Kind::Sealed(content) => work.push(Typed { value: value.slot(1), ty: content }),
            Kind::Opaque | Kind::Table { .. } => unreachable!("the sample has neither"),
        }
    }
}

fn parts(object: Value<'_>, prefix: usize, fields: Fields) -> Parts<'_> {
    assert!(!object.is_raw() && object.slot_count() == prefix + fields.len());
    fields.of(object)
}

fn function_type<'h>(cx: &'h Context, value: Value<'h>, work: &mut Vec<Typed<'h>>) -> Type {
    let (base, arguments) = function::flatten(value);
    assert!(
        function::arity(value) >= 1
            && function::arity(value) + arguments.len() as i32 == function::arity(base)
    );
    let closure = Closure::of(cx.program(), base);
    match closure {
        Closure::Sealed { .. } => assert_eq!(cx.tier(), Tier::Client),
        Closure::Open(instance) => {
            let code = instance.info.code;
            assert_eq!(function::arity(base), code.arity as i32);
            assert!(
                instance.tier() == Tier::Client || code.reads.iter().all(|&slot| cx.computed(slot).is_some())
            );
            work.extend(parts(base, closure::PREFIX + code.loc_params as usize, instance.captures()));
        }
    }
    assert!(arguments.len() < cx.program().arrows(closure.ty()).count());
    work.extend(function::arguments(cx.program(), closure.ty(), &arguments));
    cx.program().applied(closure.ty(), arguments.len())
}
