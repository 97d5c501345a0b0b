//! Sinks that write the formats of other tools.
