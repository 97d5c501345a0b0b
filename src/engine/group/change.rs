//! What a change between two runs does to a group.
