//! Overlays: further walks of a value that add the issues of another profile. They follow only what
//! that profile spells out, because the rules of core are checked once, by the main walk.

use super::walker::{DEPTH, Walker};
use crate::IssueCode;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::rules::profile;
use crate::tables::{Kind, Link, Structure};

impl<'t> Walker<'t> {
    /// Adds the issues of `profile`.
    pub(super) fn overlay_profile(
        &mut self,
        this: &Occurrence<'_, 't>,
        profile: &'static Structure,
    ) {
        // Nested overlays can reach the same value with the same profile many times over.
        if self.pass.overlays > 0 && !self.conformances.is_first_visit(this.node, profile.root()) {
            return;
        }
        let outer = (profile.kind == Kind::Resource).then(|| self.enter_scope(this.focus));
        self.pass.overlays += 1;
        self.root(&this.under(profile));
        if profile.kind != Kind::Resource {
            self.overlay_imposed(this, profile);
        }
        self.pass.overlays -= 1;
        self.scope = outer.unwrap_or(self.scope);
    }

    /// Adds the issues of the profiles that `profile` imposes.
    pub(super) fn overlay_imposed(
        &mut self,
        this: &Occurrence<'_, 't>,
        profile: &'static Structure,
    ) {
        let logs_slices = std::mem::take(&mut self.pass.logs_slices);
        let rule = &Rule::root(profile);
        for link in profile.imposed {
            let Some(imposed) =
                profile::follow(self.lookup, &mut self.findings, link, this.node, rule)
            else {
                continue;
            };
            if self.depth > DEPTH {
                let message = format_args!("the profiles that it imposes nest too deeply");
                self.findings
                    .not_checked(IssueCode::Limit, this.node, rule, message);
            } else if profile::check_imposed(&mut self.findings, this.node, profile, imposed) {
                self.depth += 1;
                self.overlay_profile(this, imposed);
                self.depth -= 1;
            }
        }
        self.pass.logs_slices = logs_slices;
    }

    /// Adds the issues of the children that a profile lists for a nested resource.
    pub(super) fn overlay_children(&mut self, this: &Occurrence<'_, 't>) {
        self.pass.overlays += 1;
        self.object(this, &this.rule);
        self.pass.overlays -= 1;
    }

    /// Adds the issues of the first of `profiles` that the value conforms to, or reports that there
    /// is none.
    pub(super) fn overlay_one_of(
        &mut self,
        this: &Occurrence<'_, 't>,
        profiles: &[Link<Structure>],
    ) {
        if let Some(profile) = profile::choose(self, this, profiles) {
            let logs_slices = std::mem::take(&mut self.pass.logs_slices);
            self.overlay_profile(this, profile);
            self.pass.logs_slices = logs_slices;
        }
    }
}
