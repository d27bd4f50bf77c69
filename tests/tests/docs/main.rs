//! The documentation says what is so.

mod examples;
mod guides;
mod library;
