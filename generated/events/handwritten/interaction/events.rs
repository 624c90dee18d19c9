//! The methods that give events. Each event is written, and then validated at most once.
//!
//! They are `#[inline]` or generic, so that a program compiles only the profiles that it uses.

use fhir_profilegen_types::{Profile, Release};

use super::Interaction;
use super::facts::Facts;
use super::guides::{self, Draft, GuideWriter, Output, Systems};
use crate::base;

/// A guide that is chosen at run time, for [`Interaction::to_json`]. Each needs its feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guide {
    /// As [`Interaction::to_balp`].
    #[cfg(feature = "balp")]
    Balp,
    /// As [`Interaction::to_hira`].
    #[cfg(feature = "hira")]
    Hira,
    /// As [`Interaction::to_uz_core`].
    #[cfg(feature = "uz-core")]
    UzCore,
    /// As [`Interaction::to_zorgviewer`]: version 1.24.0.
    #[cfg(feature = "zorgviewer")]
    Zorgviewer,
    /// As [`Interaction::to_zorgviewer_1_7`].
    #[cfg(feature = "zorgviewer")]
    Zorgviewer1_7,
}

impl Guide {
    /// The release of FHIR that its events are in.
    pub const fn release(self) -> Release {
        match self {
            #[cfg(feature = "balp")]
            Guide::Balp => Release::R4,
            #[cfg(feature = "hira")]
            Guide::Hira => Release::R4,
            #[cfg(feature = "uz-core")]
            Guide::UzCore => Release::R5,
            #[cfg(feature = "zorgviewer")]
            Guide::Zorgviewer | Guide::Zorgviewer1_7 => Release::Stu3,
        }
    }
}

/// # Events
///
/// A method gives plain events, because not every request fits a profile. Their JSON has the claims
/// that they meet, and `try_into()` gives a profile's type.
impl Interaction {
    /// The events of IHE BALP: one for each patient, or one if there is none.
    ///
    /// | Kind | A success claims, without a patient and with one |
    /// | --- | --- |
    /// | read, vread | `Read`, `PatientRead` |
    /// | search, with its query | `Query`, `PatientQuery` |
    /// | create | `Create`, `PatientCreate` |
    /// | update, patch | `Update`, `PatientUpdate` |
    /// | delete | `Delete`, `PatientDelete` |
    ///
    /// A failure and the other kinds have the same shape, and claim none of these. A token adds
    /// [its own profile](super::Claims) to any event.
    #[cfg(feature = "balp")]
    #[inline]
    #[must_use]
    pub fn to_balp(&self) -> Vec<base::r4::AuditEvent> {
        self.typed::<guides::balp::Balp>()
    }

    /// The event of Hira, which always claims `HiraAuditEvent`. It lists the patients, and past a
    /// thousand of them there is another event.
    ///
    /// The guide also asks for the user's [role](Self::hira_role) and
    /// [confidence level](Self::hira_confidence_level).
    #[cfg(feature = "hira")]
    #[inline]
    #[must_use]
    pub fn to_hira(&self) -> Vec<base::r4::AuditEvent> {
        self.typed::<guides::hira::Hira>()
    }

    /// The events of UZ Core: one for each patient, or one if there is none.
    ///
    /// They claim `UzCoreAuditEvent`, failures too, unless the kind is operation, batch or
    /// transaction, for which the guide has no code. A role or a purpose that the guide does not
    /// list goes to a [note](Self::note).
    #[cfg(feature = "uz-core")]
    #[inline]
    #[must_use]
    pub fn to_uz_core(&self) -> Vec<base::r5::AuditEvent> {
        self.typed::<guides::uz_core::UzCore>()
    }

    /// The events of Zorgviewer 1.24.0: one for each patient, or one if there is none.
    ///
    /// They claim `ZorgviewerAuditEvent`, failures too, if there is a
    /// [request id](Self::request_id), which the guide demands.
    #[cfg(feature = "zorgviewer")]
    #[inline]
    #[must_use]
    pub fn to_zorgviewer(&self) -> Vec<base::stu3::AuditEvent> {
        self.typed::<guides::zorgviewer::Version1_24>()
    }

    /// As [`to_zorgviewer`](Self::to_zorgviewer), for a repository that knows only version 1.7.0.
    #[cfg(feature = "zorgviewer")]
    #[inline]
    #[must_use]
    pub fn to_zorgviewer_1_7(&self) -> Vec<base::stu3::AuditEvent> {
        self.typed::<guides::zorgviewer::Version1_7>()
    }

    /// The same events as the guide's own method gives, each as JSON on one line.
    ///
    /// This is the quickest way to a log. The events are not read into types, and a release build
    /// validates only those that hold your own codes, an error's body or odd data: the others are
    /// valid by the way they are written.
    #[inline]
    #[must_use]
    pub fn to_json(&self, guide: Guide) -> Vec<String> {
        match guide {
            #[cfg(feature = "balp")]
            Guide::Balp => self.events::<guides::balp::Balp, _>(),
            #[cfg(feature = "hira")]
            Guide::Hira => self.events::<guides::hira::Hira, _>(),
            #[cfg(feature = "uz-core")]
            Guide::UzCore => self.events::<guides::uz_core::UzCore, _>(),
            #[cfg(feature = "zorgviewer")]
            Guide::Zorgviewer => self.events::<guides::zorgviewer::Version1_24, _>(),
            #[cfg(feature = "zorgviewer")]
            Guide::Zorgviewer1_7 => self.events::<guides::zorgviewer::Version1_7, _>(),
        }
    }

    fn typed<G: GuideWriter>(&self) -> Vec<G::Plain> {
        let events = self.events::<G, Typed<G::Plain>>();
        events.into_iter().map(|event| event.0).collect()
    }

    fn events<G: GuideWriter, O: Output<G::Plain>>(&self) -> Vec<O> {
        let mut facts = Facts::of(self);
        G::adapt(&mut facts);
        let groups = facts.patients.chunks(G::PATIENTS_IN_ONE_EVENT);
        let groups = groups.chain(facts.patients.is_empty().then_some(&[][..]));
        let events = groups.enumerate().map(|(index, patients)| {
            let draft = |systems| Draft {
                facts: &facts,
                patients,
                index,
                systems,
            };
            // Only the validator can tell that a code system lacks one of the caller's codes.
            let tries = [Systems::All, Systems::OnlyTheTags, Systems::None];
            let event = tries
                .into_iter()
                .find_map(|systems| G::event(draft(systems)));
            event.unwrap_or_else(|| self.bare_event::<G, O>(index))
        });
        events.collect()
    }

    /// The last resort, should a writer have a fault: an event with none of the request's data.
    #[cold]
    fn bare_event<G: GuideWriter, O: Output<G::Plain>>(&self, index: usize) -> O {
        let mut bare = Self::new(self.kind, super::Party::default(), self.status)
            .note("the full event was not valid, and only this much is left of it");
        (bare.is_refused, bare.tag) = (self.is_refused, self.tag.clone());
        let facts = Facts::of(&bare);
        let tries = [Systems::OnlyTheTags, Systems::None];
        let event = tries.into_iter().find_map(|systems| {
            G::event(Draft {
                facts: &facts,
                patients: &[],
                index,
                systems,
            })
        });
        event.expect("every kind has a valid event without request data")
    }
}

struct Typed<Plain>(Plain);

impl<Plain> Output<Plain> for Typed<Plain> {
    fn checked<P: Profile + Into<Plain>>(_: Draft, json: String) -> Option<Self> {
        Some(Self(P::from_json(json.as_bytes()).ok()?.into()))
    }
}

impl<Plain> Output<Plain> for String {
    fn checked<P: Profile + Into<Plain>>(draft: Draft, json: String) -> Option<Self> {
        let report = || P::validate_json(json.as_bytes());
        if draft.facts.is_plainly_sound() {
            debug_assert!(report().is_valid(), "{}", report());
            return Some(json);
        }
        report().is_valid().then_some(json)
    }
}
