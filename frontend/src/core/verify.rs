//! Checks that a core program is well typed.

use super::Program;

#[derive(Clone, Debug)]
pub struct VerifyError(String);

impl std::fmt::Display for VerifyError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for VerifyError {}

pub fn verify(_program: &Program) -> Result<(), VerifyError> {
    Err(VerifyError("there is no verifier yet".to_owned()))
}
