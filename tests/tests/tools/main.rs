//! The commands that help to write programs and to read what the compiler makes of them.

mod doc;
mod explorer;
mod fmt;
mod new;
mod printed_core;
mod printed_ir;
mod repl;
mod test;
mod watch;
