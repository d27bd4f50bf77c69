//! One suite for all three stores.
