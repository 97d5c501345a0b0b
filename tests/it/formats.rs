//! Tests of `lifl::formats`.
