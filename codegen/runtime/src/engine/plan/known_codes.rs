//! The codes that are proved to meet every rule of a Coding's element before an instance has them:
//! the one that it fixes, or those of the value set that it is bound to.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use crate::engine::formats::primitive::is_graphic;
use crate::engine::lookup::Lookup;
use crate::engine::matching::value_set::is_binding_met;
use crate::json::same;
use crate::tables::{CodeStatus, CodeSystem, Codes, Element, Include, Literal, Strength};

/// Codes of one system.
pub(super) struct KnownCodes {
    pub system: &'static str,
    codes: Among,
    /// The first catalog that was asked, and its code system if each of the codes is active there.
    vouched: OnceLock<(NonZeroUsize, Option<&'static CodeSystem>)>,
}

enum Among {
    Only(&'static str),
    Active(&'static Codes),
}

impl KnownCodes {
    /// `pattern` is the Coding that the element's fixed value or pattern has, if any.
    pub fn of(element: &Element, pattern: Option<&Literal>) -> Vec<KnownCodes> {
        let mut known = Vec::new();
        match pattern {
            Some(pattern) => known.extend(KnownCodes::prescribed(element, pattern)),
            None => KnownCodes::add_bound(element, &mut known),
        }
        known.retain(|it| it.system.starts_with("http") && is_graphic(it.system.as_bytes()));
        known
    }

    fn prescribed(element: &Element, pattern: &Literal) -> Option<KnownCodes> {
        let (&Literal::String(system), &Literal::String(code), Literal::Object([_, _])) =
            (pattern.get("system")?, pattern.get("code")?, pattern)
        else {
            return None;
        };
        meets_bindings(element, system, code).then(|| KnownCodes::new(system, Among::Only(code)))
    }

    fn add_bound(element: &Element, known: &mut Vec<KnownCodes>) {
        let mut firm = (element.bindings.iter()).filter(|it| it.strength != Strength::Preferred);
        if let (Some(binding), None) = (firm.next(), firm.next())
            && let Some(value_set) = binding.value_set.get()
        {
            for include in value_set.includes {
                if let Include::Listed { system, codes } = *include {
                    known.push(KnownCodes::new(system, Among::Active(codes)));
                }
            }
        }
    }

    fn new(system: &'static str, codes: Among) -> Self {
        let vouched = OnceLock::new();
        KnownCodes {
            system,
            codes,
            vouched,
        }
    }

    /// The code system, if `code` is one of these and they are all sound in the catalog.
    #[inline(always)]
    pub fn system_of(&self, code: &[u8], lookup: &Lookup) -> Option<&'static CodeSystem> {
        let is_among = match self.codes {
            Among::Only(only) => same(only.as_bytes(), code),
            Among::Active(codes) => codes.find_bytes(code) == Some(CodeStatus::Active),
        };
        let asking = lookup.identity.filter(|_| is_among)?;
        let (asked, system) = *self.vouched.get_or_init(|| (asking, self.vouch(lookup)));
        system.filter(|_| asked == asking)
    }

    #[cold]
    fn vouch(&self, lookup: &Lookup) -> Option<&'static CodeSystem> {
        let system = lookup.catalog.code_system(self.system)?;
        let is_sound = |code: &str| {
            !code.is_empty()
                && is_graphic(code.as_bytes())
                && system.codes.find(code) == Some(CodeStatus::Active)
        };
        let are_sound = match self.codes {
            Among::Only(code) => is_sound(code),
            Among::Active(codes) => {
                (system.codes.ignores_case || !codes.ignores_case)
                    && (codes.iter()).all(|it| it.1 != CodeStatus::Active || is_sound(it.0))
            }
        };
        are_sound.then_some(system)
    }
}

/// Whether the code certainly meets each binding of `element` that is more than a preference.
#[inline]
pub(super) fn meets_bindings(element: &Element, system: &str, code: &str) -> bool {
    element.bindings.iter().all(|binding| {
        let membership = || binding.value_set.get().map(|it| it.contains(system, code));
        binding.strength == Strength::Preferred
            || membership().is_some_and(|it| is_binding_met(binding, element, it))
    })
}
