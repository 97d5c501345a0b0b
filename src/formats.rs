//! Readers of models and data.
