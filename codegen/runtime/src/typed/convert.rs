//! Conversions between generated types. Each goes by way of JSON, which stays as it is.

use std::sync::Arc;

use super::part::PartFields;
use super::read::{Slices, read_unsliced, read_unvalidated};
use super::validated::{Checked, ReadRoot};
use super::{
    Document, Fields, Item, Part, Profile, Read, Rules, Validated, Write, Writer, merge_pattern,
    required, to_json,
};
use crate::Report;
use crate::values::Source;

/// A profile's type that conversions can make. Code from before there were any lacks it.
pub trait Convertible: Profile {
    /// Its document, without its fields.
    fn into_document(self) -> Document;

    /// Takes a document of the profile `from`.
    fn convert(document: Document, from: Rules, way: Way) -> Result<Self, Report>;
}

/// Which way a resource converts.
#[derive(Clone, Copy)]
pub enum Way {
    /// To a profile that its own narrows. It has passed those rules, so it keeps its report.
    Wider,
    /// To a profile whose rules it has yet to pass.
    Checked,
}

/// A resource as a value of a profile that its own narrows.
pub fn widen<From: Convertible, To: Convertible>(resource: From) -> To {
    To::convert(resource.into_document(), From::rules(), Way::Wider)
        .expect("the generator compared the profiles: the wider one has a place for every value")
}

/// A resource as a value of another profile, if it conforms.
pub fn narrow<From: Convertible, To: Convertible>(resource: From) -> Result<To, Report> {
    To::convert(resource.into_document(), From::rules(), Way::Checked)
}

impl<F: Fields + Default> Validated<F> {
    /// Reads a document of the profile `from` as one of the profile `to`.
    pub fn convert(document: Document, from: Rules, to: Rules, way: Way) -> Result<Self, Report> {
        let mut fields = None;
        let document = document.convert(from, to, way, &mut |root| {
            fields = root.fields();
            fields.is_some()
        })?;
        let fields = required(fields);
        Ok(Validated { fields, document })
    }
}

impl Document {
    fn convert(mut self, from: Rules, to: Rules, way: Way, read: ReadRoot) -> Result<Self, Report> {
        self.others = self.others.after_conversion(from);
        let mut read_whole = |root: &Item| read(root) && root.reader().lost().is_none();
        let is_read = match way {
            Way::Checked => false,
            // Core has no slices, so the engine has nothing to tell.
            Way::Wider if to.is_core() => {
                read_unsliced(Source::Shared(&self.json), |root| Some(read_whole(root)))
                    == Some(true)
            }
            Way::Wider => Checked::new(&self.json, to, &self.others)?.with_root(read_whole),
        };
        if !is_read {
            self.report = Checked::new(&self.json, to, &self.others)?.read(read)?;
            #[cfg(feature = "xml")]
            self.report_on_xml.take();
        }
        Ok(self)
    }
}

/// A part as another that has the same rules.
pub fn convert_part<T: Read>(part: &dyn Write) -> T {
    let mut out = Writer::of_value(part, None);
    let json = Arc::new(out.json.take_json());
    read_unvalidated(Source::Shared(&json), Slices::Built(&out.slices), T::read)
        .expect("parts with the same rules hold the same values, up to the size of a resource")
}

/// A core `Reference` as a part that constrains it.
///
/// `filled` is what the part's builder starts with. `stand_ins` is JSON with a `null` for each
/// required value. It fills the gaps of a reference that lacks one, until `build()` reports that.
pub fn constrain<F: PartFields + Default>(
    reference: &dyn Write,
    filled: &dyn Write,
    stand_ins: &str,
) -> Part<F> {
    let json = merge_pattern(&to_json(reference, None), &to_json(filled, None));
    let read = |json: String| {
        let read = |item: &Item| Some((item.fields::<F>()?, item.reader().lost().is_none()));
        read_unsliced(Source::Shared(&Arc::new(json)), read)
    };
    if let Some((fields, true)) = read(json.clone()) {
        return Part::new(fields);
    }
    let partial = read(merge_pattern(&json, stand_ins)).or_else(|| read(stand_ins.into()));
    let (fields, _) = required(partial);
    Part::unfit(fields, json)
}
