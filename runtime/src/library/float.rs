//! The primitives of module `Float`.

use crate::machine::Context;
use crate::value::failure::Outcome;

macro_rules! mathematics {
    ($($name:ident($($argument:ident),*) = $method:ident;)*) => {$(
        export!(runtime $name($($argument),*));
        fn $name(_: &Context, $($argument: f64),*) -> Outcome<f64> {
            Ok(f64::$method($($argument),*))
        }
    )*};
}

mathematics! {
    float_pow(base, exponent) = powf;
    float_exp(x) = exp;
    float_log(x) = ln;
    float_sin(x) = sin;
    float_cos(x) = cos;
    float_tan(x) = tan;
    float_asin(x) = asin;
    float_acos(x) = acos;
    float_atan2(y, x) = atan2;
}

export!(runtime float_to_fixed(digits, number));
fn float_to_fixed(_: &Context, digits: i64, number: f64) -> Outcome<String> {
    Ok(rpcc_pure::text::to_fixed(digits, number))
}
