//! The definitions that profilegen has built in.
