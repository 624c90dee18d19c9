//! A set of codes that may be only partly known, with union, intersection and difference.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use fhir_profilegen_runtime::tables::CodeStatus;

/// The codes that can be named, in the order they were added, and the gaps where more may be.
#[derive(Clone, Default)]
pub(super) struct Selection {
    members: Vec<Member>,
    places: HashMap<(&'static str, &'static str), usize>,
    gaps: Vec<Gap>,
    /// The place of each system's gap.
    gap_places: HashMap<&'static str, usize>,
}

/// A code that is in a selection, or may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Member {
    pub system: &'static str,
    pub code: &'static str,
    pub display: &'static str,
    pub status: CodeStatus,
    pub ignores_case: bool,
    /// Why it may not be a member after all.
    pub doubt: Option<&'static str>,
}

/// Any code of a system may be a member.
#[derive(Clone, PartialEq)]
pub(super) struct Gap {
    /// Any system when empty.
    pub system: &'static str,
    /// By code.
    pub except: BTreeMap<&'static str, Member>,
    pub reason: &'static str,
}

impl Member {
    pub fn new(system: &'static str, code: &'static str, display: Option<&'static str>) -> Member {
        Member {
            system,
            code,
            display: display.unwrap_or_default(),
            status: CodeStatus::Active,
            ignores_case: false,
            doubt: None,
        }
    }

    fn doubted(self, reason: Option<&'static str>) -> Member {
        let doubt = self.doubt.or(reason);
        Member { doubt, ..self }
    }
}

impl Selection {
    /// Nothing is known of `system`, or of any system when it is empty.
    pub fn unknown(system: &'static str, reason: String) -> Selection {
        let (except, reason) = (BTreeMap::new(), &*reason.leak());
        Selection::default().with_gaps([Gap {
            system,
            except,
            reason,
        }])
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty() && self.members.iter().all(|it| it.doubt.is_none())
    }

    pub fn union(mut self, other: Selection) -> Selection {
        if self.members.is_empty() && self.gaps.is_empty() {
            return other;
        }
        self.extend(other.members);
        self.with_gaps(other.gaps)
    }

    pub fn intersection(&self, other: &Selection) -> Selection {
        let within = |a: &Selection, b: &Selection| -> Vec<Member> {
            let members = a.members.iter();
            members
                .filter_map(|it| Some(it.doubted(b.find(it)?.doubt)))
                .collect()
        };
        let mut both = Selection::from_iter([within(self, other), within(other, self)].concat());
        for (a, b) in self
            .gaps
            .iter()
            .flat_map(|a| other.gaps.iter().map(move |b| (a, b)))
        {
            let narrower = if a.system.is_empty() { b } else { a };
            if b.system.is_empty() || b.system == narrower.system {
                both.add_gap(narrower.clone());
            }
        }
        both
    }

    pub fn difference(&self, excluded: &Selection) -> Selection {
        let kept = self
            .members
            .iter()
            .filter_map(|member| match excluded.find(member) {
                Some(found) => found.doubt.map(|reason| member.doubted(Some(reason))),
                None => Some(*member),
            });
        let mut rest = Selection::from_iter(kept).with_gaps(self.gaps.iter().cloned());
        for member in excluded.members.iter().filter(|it| it.doubt.is_none()) {
            if let Some(&place) = rest.gap_places.get(member.system) {
                rest.gaps[place].except.insert(member.code, *member);
            }
        }
        rest
    }

    /// The part in one system.
    pub fn in_system(&self, system: &'static str) -> Selection {
        let gaps = self.gaps_for(system).map(|gap| Gap {
            system,
            ..gap.clone()
        });
        self.members_where(|it| it.system == system).with_gaps(gaps)
    }

    pub fn without_systems(&self, systems: &HashSet<&str>) -> Selection {
        let gaps = self.gaps.iter().filter(|it| !systems.contains(it.system));
        (self.members_where(|it| !systems.contains(it.system))).with_gaps(gaps.cloned())
    }

    pub fn filter(&self, is_kept: impl Fn(&Member) -> bool) -> Selection {
        self.members_where(is_kept)
            .with_gaps(self.gaps.iter().cloned())
    }

    fn members_where(&self, is_kept: impl Fn(&Member) -> bool) -> Selection {
        self.members.iter().copied().filter(is_kept).collect()
    }

    fn with_gaps(mut self, gaps: impl IntoIterator<Item = Gap>) -> Selection {
        gaps.into_iter().for_each(|gap| self.add_gap(gap));
        self
    }

    /// The gaps in which a code of `system` may be.
    fn gaps_for(&self, system: &'static str) -> impl Iterator<Item = &Gap> {
        let places = [system, ""]
            .into_iter()
            .filter_map(|it| self.gap_places.get(it));
        places.map(|&place| &self.gaps[place])
    }

    /// The code as this selection has it or may have it.
    fn find(&self, member: &Member) -> Option<Member> {
        if let Some(&place) = self.places.get(&(member.system, member.code)) {
            return Some(self.members[place]);
        }
        let gap = (self.gaps_for(member.system)).find(|it| !it.except.contains_key(member.code));
        gap.map(|gap| member.doubted(Some(gap.reason)))
    }

    /// Of two gaps in one system, only what both exclude stays excluded.
    fn add_gap(&mut self, gap: Gap) {
        match self.gap_places.entry(gap.system) {
            Entry::Occupied(place) => {
                let known = &mut self.gaps[*place.get()];
                known.except.retain(|code, _| gap.except.contains_key(code));
            }
            Entry::Vacant(place) => {
                place.insert(self.gaps.len());
                self.gaps.push(gap);
            }
        }
    }
}

impl Extend<Member> for Selection {
    fn extend<I: IntoIterator<Item = Member>>(&mut self, members: I) {
        for member in members {
            match self.places.entry((member.system, member.code)) {
                Entry::Occupied(place) => {
                    let known = &mut self.members[*place.get()];
                    known.doubt = known.doubt.and(member.doubt);
                }
                Entry::Vacant(place) => {
                    place.insert(self.members.len());
                    self.members.push(member);
                }
            }
        }
    }
}

impl FromIterator<Member> for Selection {
    fn from_iter<I: IntoIterator<Item = Member>>(members: I) -> Selection {
        let mut selection = Selection::default();
        selection.extend(members);
        selection
    }
}
