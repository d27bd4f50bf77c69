//! Functions that are written in C or in JavaScript.

use std::fmt;

use rpcc_abi::foreign::CType;

use super::{Builtin, DataRole, Global, Program, Type, TypeKind};
use crate::Span;
use crate::library::SUB;

/// What a `foreign` item stands for. It has at least one of the two.
#[derive(Clone, Debug)]
pub struct Foreign {
    /// The symbol.
    pub c: Option<Quoted>,
    pub js: Option<JsExport>,
}

#[derive(Clone, Debug)]
pub struct JsExport {
    pub file: Quoted,
    pub name: Quoted,
}

/// A string in the source.
#[derive(Clone, Debug)]
pub struct Quoted {
    pub text: String,
    pub span: Span,
}

impl Global {
    /// The types of all the parameters that its type shows, and of the result after the last.
    pub fn params_and_result(&self) -> (Vec<&Type>, &Type) {
        let (mut params, mut ty) = (Vec::new(), &self.ty);
        loop {
            match ty.kind() {
                TypeKind::Forall(_, body) if params.is_empty() => ty = body,
                TypeKind::Fun(param, _, result) => {
                    params.push(param);
                    ty = result;
                }
                _ => return (params, ty),
            }
        }
    }
}

impl Program {
    /// How C takes or gives a value of this type, if it can.
    pub fn c_type(&self, ty: &Type) -> Option<CType> {
        Some(match *ty.kind() {
            TypeKind::Builtin(Builtin::Unit, ..) => CType::Void,
            TypeKind::Builtin(Builtin::Int, ..) => CType::Int,
            TypeKind::Builtin(Builtin::Float, ..) => CType::Double,
            TypeKind::Builtin(Builtin::String, ..) => CType::Slice,
            TypeKind::Data(data, ..) if self.datas[data].role == DataRole::Bool => CType::Bool,
            TypeKind::Data(data, ..) if self.datas[data].role == DataRole::Bytes => CType::Slice,
            _ => return None,
        })
    }

    /// The `m` of `Sub m`.
    pub fn subscription_message<'t>(&self, ty: &'t Type) -> Option<&'t Type> {
        let TypeKind::Data(data, ..) = *ty.kind() else { return None };
        ty.children().next().filter(|_| self.datas[data].library && self.datas[data].name == SUB)
    }
}

/// As the source has it.
impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let c = self.c.iter().map(|symbol| format!("c {:?}", symbol.text));
        let js = self.js.iter().map(|JsExport { file, name }| format!("js {:?} {:?}", file.text, name.text));
        f.write_str(&c.chain(js).collect::<Vec<_>>().join(", "))
    }
}
