//! Tests of `lifl::analysis`.
