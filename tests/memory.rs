//! Peak memory.
