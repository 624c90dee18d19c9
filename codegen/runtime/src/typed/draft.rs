//! A resource being built, and `build()`.
//!
//! `build()` writes the fields as JSON and gives that to the engine, so a built resource and a read
//! one pass the same checks. The fields are read again only when an item turns out to be in a slice
//! that it was not built as.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::rules::OtherProfiles;
use super::validated::{Checked, Document, ReadRoot};
use super::{Fields, ProfileSlice, Rules, Tree, Validated, Writer, to_json};
use crate::{Issue, IssueCode, Report};

/// What a profile's builder wraps.
#[derive(Clone, Default)]
pub struct Draft<F> {
    fields: Box<F>,
    additions: Additions,
}

/// What other profiles bring to the resource.
#[derive(Clone, Default)]
struct Additions {
    profiles: OtherProfiles,
    /// The key of a repeating element at the root, and the JSON of one more item for it.
    items: Vec<(&'static str, String)>,
}

impl<F> Validated<F> {
    /// Its fields, to be edited and validated again.
    pub fn into_draft(self) -> Draft<F> {
        let (fields, profiles) = (self.fields, self.document.others);
        let items = Vec::new();
        let additions = Additions { profiles, items };
        Draft { fields, additions }
    }
}

impl<F> Draft<F> {
    /// Adds a profile to claim and to check.
    pub fn claim(&mut self, rules: Rules) {
        let profiles = &mut self.additions.profiles.added;
        if !(profiles.iter()).any(|known| std::ptr::eq(known.structure, rules.structure)) {
            profiles.push(rules);
        }
    }

    /// Adds an item of another profile, and that profile.
    pub fn add<S: ProfileSlice>(&mut self, slice: S) {
        self.claim(S::rules());
        let json = to_json(&slice.into_item(), Some(S::rules().structure.release));
        self.additions.items.push((S::KEY, json));
    }
}

impl<F: Fields + Default> Draft<F> {
    /// Validates the resource.
    pub fn build(self, rules: Rules) -> Result<Validated<F>, Report> {
        let mut sorted = None;
        let document = self.additions.build(&*self.fields, rules, &mut |root| {
            sorted = root.fields();
            sorted.is_some()
        })?;
        let fields = sorted.unwrap_or(self.fields);
        Ok(Validated { fields, document })
    }
}

impl<F> Deref for Draft<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        &self.fields
    }
}

impl<F> DerefMut for Draft<F> {
    #[inline]
    fn deref_mut(&mut self) -> &mut F {
        &mut self.fields
    }
}

impl Additions {
    fn build(self, fields: &dyn Fields, rules: Rules, read: ReadRoot) -> Result<Document, Report> {
        let mut out = Writer::resource(rules, fields);
        let own = Arc::new(out.json.take_json());
        let tape = out.json.take_tape(&own);
        let is_joined = !self.profiles.added.is_empty();
        // The first look at a resource that is yet to be joined is only for its own slices.
        let none = OtherProfiles::default();
        let others = if is_joined { &none } else { &self.profiles };
        let mut checked = Checked::from_tape(&own, tape, rules, others)?;
        let (strays, is_sorted) = compare_slices(&out, &checked);
        let joined = is_joined.then(|| Arc::new(self.join(&own)));
        if let Some(joined) = &joined {
            checked = Checked::new(joined, rules, &self.profiles)?;
        }
        for stray in strays {
            checked.report.push(stray);
        }
        let report = match is_sorted && joined.is_none() && checked.report.is_valid() {
            true => checked.report,
            false => checked.read(read)?,
        };
        Ok(Document {
            json: Arc::clone(joined.as_ref().unwrap_or(&own)),
            is_minified: true,
            report,
            #[cfg(feature = "xml")]
            report_on_xml: Default::default(),
            others: self.profiles,
        })
    }

    /// The resource with the other profiles' items, and their URLs in `meta.profile`.
    fn join(&self, json: &str) -> String {
        let mut resource = Tree::parse(json);
        for (key, item) in &self.items {
            resource.append(key, Tree::Verbatim(item.clone()));
        }
        let meta = resource.member("meta", Tree::Object(Vec::new()));
        let claims = meta.and_then(|meta| meta.member("profile", Tree::Array(Vec::new())));
        if let Some(Tree::Array(claims)) = claims {
            for rules in &self.profiles.added {
                let url = Tree::string(&rules.canonical());
                if !claims.contains(&url) {
                    claims.push(url);
                }
            }
        }
        resource.to_string()
    }
}

/// Errors for the items that are not in the slice they were built as, and whether the engine found
/// no item in a slice that it was not built as.
fn compare_slices(built: &Writer, checked: &Checked) -> (Vec<Issue>, bool) {
    let (mut strays, mut is_sorted) = (Vec::new(), !built.needs_reading_back);
    for item in built.slices.chunk_by(|left, right| left.0 == right.0) {
        let offset = item[0].0;
        let mut found = checked.slices.slices_at(offset);
        for &(_, built_as) in item {
            match (built_as, found.next()) {
                (None, found) => is_sorted &= found.is_none(),
                (Some(name), found) if found == Some(name) => {}
                (Some(name), _) => {
                    let message =
                        format!("built as the slice `{name}`, but it is not in that slice alone");
                    strays.push(checked.issue_at(offset, IssueCode::SliceUnmatched, &message));
                    break;
                }
            }
        }
    }
    (strays, is_sorted)
}
