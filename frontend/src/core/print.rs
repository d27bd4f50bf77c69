//! Prints core as source.

use super::Program;

pub fn print(program: &Program) -> String {
    format!("{program:#?}")
}
