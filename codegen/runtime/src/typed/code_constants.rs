//! The Codings and CodeableConcepts that enums' codes turn into. Each is made once, as a preset is,
//! so that a setter allocates nothing and `build()` proves it once.

use std::sync::OnceLock;

use super::read::read_unsliced;
use super::{Read, Write, to_json};
use crate::values::Source;

/// How many codes are kept. Any further one is made anew each time.
const SLOTS: usize = 512;

/// How many neighbouring slots are tried for one code.
const PROBES: usize = 8;

/// The constants of one type, by the addresses of their system and code.
pub struct CodeConstants<T>(OnceLock<Box<[Slot<T>]>>);

type Slot<T> = OnceLock<([&'static str; 2], Option<T>)>;

impl<T: Read + Write + Clone> CodeConstants<T> {
    /// An empty one, for a `static`.
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        CodeConstants(OnceLock::new())
    }

    /// What `make` gives for the code.
    #[inline]
    pub fn get(
        &self,
        system: &'static str,
        code: &'static str,
        make: fn(&'static str, &'static str) -> T,
    ) -> T {
        let slots = self
            .0
            .get_or_init(|| (0..SLOTS).map(|_| OnceLock::new()).collect());
        let first = (code.as_ptr().addr() ^ system.as_ptr().addr().rotate_left(16))
            .wrapping_mul(0x9e37_79b9)
            >> 16;
        for slot in first..first + PROBES {
            let (key, constant) = slots[slot % SLOTS].get_or_init(|| {
                let json = to_json(&make(system, code), None).leak();
                ([system, code], read_unsliced(Source::Static(json), T::read))
            });
            if let Some(constant) = constant
                && std::ptr::eq(key[0], system)
                && std::ptr::eq(key[1], code)
            {
                return constant.clone();
            }
        }
        make(system, code)
    }
}
