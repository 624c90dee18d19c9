//! Bounds on input, set well above real use. Past one, the input is refused and the limit named.

/// The bytes of JSON in one resource.
pub const RESOURCE_BYTES: usize = 64 << 20;

/// The depth of nested JSON objects and arrays.
pub const NESTING: usize = 128;

/// The bytes that a package of definitions unpacks to.
pub const PACKAGE_BYTES: u64 = 1 << 30;

/// The steps that one evaluation of one invariant takes.
pub const INVARIANT_STEPS: u64 = 10_000_000;
