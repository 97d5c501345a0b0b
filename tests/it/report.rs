//! Tests of `lifl::report`.
