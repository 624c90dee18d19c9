//! The traits that generated types share.

use super::{Document, Read, Rules, Write, must_support};
use crate::{Release, Report, engine};

/// A resource that conforms to one profile. The generator implements this trait.
///
/// A value has passed every rule of its profile that could be checked; its [report](Self::report)
/// lists the others. Each profile's type also has `builder()`, `into_builder()` and getters.
///
/// A type converts with `From` to those of the profiles that it derives from, and back with
/// `TryFrom`. The JSON stays as it is.
///
/// The types implement `FromStr` and serde's traits too, and validate as they read. Serde's data model
/// turns the decimal `1.50` into `1.5`; [`from_json`](Self::from_json) and
/// [`to_json`](Self::to_json) keep its spelling.
pub trait Profile: Sized {
    /// The profile's canonical URL.
    const URL: &'static str;

    /// The resource type that it constrains, from its release's `target` module.
    type Resource;

    #[doc(hidden)]
    fn rules() -> Rules;

    #[doc(hidden)]
    fn document(&self) -> &Document;

    /// Validates JSON as [`validate_json`](Self::validate_json) does, and reads it.
    ///
    /// # Errors
    ///
    /// The report, when it has an error.
    fn from_json(json: &[u8]) -> Result<Self, Report>;

    /// The resource as JSON on one line. It has all that was read, spelled as it was read.
    fn to_json(&self) -> String {
        self.document().to_json()
    }

    /// Checks JSON against this profile, and against any other that its `meta.profile` claims and
    /// that was generated in the same module. The JSON may be in UTF-8 or UTF-16.
    fn validate_json(json: &[u8]) -> Report {
        let Rules { structure, catalog } = Self::rules();
        engine::validate_bytes(json, catalog, &[structure])
    }

    /// Validates XML as [`validate_xml`](Self::validate_xml) does, and reads it. Comments and
    /// processing instructions are not kept.
    ///
    /// # Errors
    ///
    /// The report, when it has an error.
    #[cfg(feature = "xml")]
    fn from_xml(xml: &[u8]) -> Result<Self, Report> {
        super::xml::read(xml, Self::rules(), Self::from_json, Self::document)
    }

    /// The resource as XML, with no declaration and no indentation.
    ///
    /// # Errors
    ///
    /// When it has what XML has no place for: a control character in a string, or a malformed part
    /// whose rules were [not checked](Report::not_checked).
    #[cfg(feature = "xml")]
    fn to_xml(&self) -> Result<String, Report> {
        super::xml::write(&self.document().json, Self::rules())
    }

    /// Checks XML as [`validate_json`](Self::validate_json) checks JSON, and against the rules of
    /// the XML form. Issues have their lines and columns in the XML.
    #[cfg(feature = "xml")]
    fn validate_xml(xml: &[u8]) -> Report {
        super::xml::validate(xml, Self::rules())
    }

    /// What validation found besides errors: warnings, and the rules that were not checked.
    fn report(&self) -> &Report {
        #[cfg(feature = "xml")]
        if let Some(report) = self.document().report_on_xml.get() {
            return report;
        }
        &self.document().report
    }

    /// The ids of the must-support elements and slices that are absent although their parent is
    /// there, such as `AuditEvent.agent:user.name`.
    fn unfilled_must_support(&self) -> Vec<String> {
        must_support::unfilled(&self.document().json, Self::rules())
    }
}

/// A slice at the root of a profile, or its builder, which the builder of another profile of the same resource
/// takes through `also`. The generator implements this trait.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a slice at the root of a profile")]
pub trait ProfileSlice {
    /// The resource type of its profile.
    type Resource;

    #[doc(hidden)]
    fn rules() -> Rules;

    #[doc(hidden)]
    const KEY: &'static str;

    #[doc(hidden)]
    fn into_item(self) -> impl Write;
}

/// A release's `Extension`, as a [`Primitive`](crate::Primitive) carries it.
pub trait AnyExtension: Read + Write {
    #[doc(hidden)]
    fn release(&self) -> Option<Release> {
        None
    }
}

/// Lets every builder take an optional value without an `if let`. A profile's module brings it into
/// scope.
pub trait Maybe: Sized {
    /// Calls `set` with the value if there is one, as in
    /// `builder.maybe(reason, |builder, reason| builder.outcome_desc(reason))`.
    ///
    /// A required member cannot be set this way, as the builder's type would not know.
    #[must_use]
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

/// In a builder's type: this required member has been set.
#[derive(Clone, Copy, Debug)]
pub enum Set {}

/// In a builder's type: this required member has yet to be set.
#[derive(Clone, Copy, Debug)]
pub enum Unset {}
