//! The paper's theorems, and the agreement of compiled code with the evaluator, on generated programs.
//!
//! Each test takes a small sample. `RPCC_SEEDS=0..5000` takes those seeds instead, and `--nocapture` shows what the
//! programs did. A program that breaks a property is shrunk and saved; once fixed it belongs in
//! a folder of `programs/`.

mod boundary;
mod native;
mod sample;
mod stages;
mod theorems;
