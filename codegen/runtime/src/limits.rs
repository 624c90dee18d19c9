//! The most that is read or checked. Input past a limit is refused with a message that names it.

/// The size of one resource as JSON, in bytes.
pub const RESOURCE_BYTES: usize = 64 << 20;

/// The number of JSON values in one resource.
pub const RESOURCE_VALUES: usize = 8_000_000;

/// How deep arrays and objects may nest.
pub const NESTING: usize = 128;

/// The number of keys in one object. No type of FHIR has nearly as many.
pub const OBJECT_KEYS: usize = 1_000;

/// The number of issues in one report.
pub const ISSUES: usize = 200_000;

/// The bytes that a package of definitions unpacks to.
pub const PACKAGE_BYTES: u64 = 1 << 30;

/// The steps that all the invariants of one resource take together, beyond four for each of its
/// bytes. No single evaluation takes more. A step is about one element visited or 16 bytes of text
/// read or built.
pub const INVARIANT_STEPS: u64 = 10_000_000;

/// What each byte of a resource adds to [`INVARIANT_STEPS`], so that size alone never reaches it.
pub(crate) const STEPS_PER_BYTE: u64 = 4;
