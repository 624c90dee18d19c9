//! Reads and writes the values that generated types are made of.

use std::mem::ManuallyDrop;

use super::read::read_member;
use super::write::to_json;
use super::{AnyExtension, Item, Profile, Read, Tree, Write, Writer};
use crate::json::{self, Node};
use crate::values::{Rare, Scalar};
use crate::{AnyResource, Coded, Primitive, Report, Text};

impl<T> Primitive<T> {
    /// A primitive that has `extension` in place of a value.
    pub fn absent(extension: impl AnyExtension) -> Self {
        let (value, rare) = (None, None);
        Primitive { value, rare }.with_extension(extension)
    }

    /// Adds an extension.
    #[must_use]
    pub fn with_extension(mut self, extension: impl AnyExtension) -> Self {
        let rare = self.rare.get_or_insert_default();
        let mut sibling = Tree::parse(rare.sibling.as_deref().unwrap_or("{}"));
        let json = to_json(&extension, extension.release());
        sibling.append("extension", Tree::Verbatim(json));
        rare.sibling = Some(sibling.to_string().into());
        self
    }

    /// Its extensions, as the `Extension` of the resource's release.
    pub fn extensions<E: AnyExtension>(&self) -> Vec<E> {
        let sibling = self.rare.as_ref().and_then(|rare| rare.sibling.as_deref());
        read_member(sibling.unwrap_or("{}"), "extension")
    }
}

impl<T: Scalar> Read for Primitive<T> {
    #[inline(always)]
    fn read(item: &Item) -> Option<Self> {
        let value = (item.value()).and_then(|node| T::read(node, item.reader().source()));
        let is_listed = value.is_some();
        // Without `ManuallyDrop` the value would be kept on the stack, in case the call panics.
        let value = ManuallyDrop::new(value);
        let rare = (!is_listed || item.sibling().is_some()).then(|| read_rare(item, is_listed));
        let value = ManuallyDrop::into_inner(value);
        Some(Primitive { value, rare })
    }
}

#[cold]
fn read_rare(item: &Item, is_listed: bool) -> Box<Rare> {
    let minified = |node: Node| {
        let mut text = String::new();
        json::write_node(&mut text, node);
        Text::from(text)
    };
    Box::new(Rare {
        sibling: item.sibling().map(minified),
        unlisted: item.value().filter(|_| !is_listed).map(minified),
    })
}

impl<T: Scalar> Write for Primitive<T> {
    fn write(&self, out: &mut Writer) {
        if let Some(value) = &self.value {
            let respelled = out.release.and_then(|release| value.respelled(release));
            respelled.as_ref().unwrap_or(value).write(&mut out.json);
            out.needs_reading_back |= respelled.is_some();
            out.has_unfit_value |= out.checks_values && !value.is_well_formed();
        }
        if let Some(rare) = &self.rare {
            write_rare(rare, out);
        }
    }
}

#[cold]
fn write_rare(rare: &Rare, out: &mut Writer) {
    (out.json.unfollowed()).push_str(rare.unlisted.as_deref().unwrap_or(""));
    out.has_unfit_value |= rare.unlisted.is_some();
    out.sibling = rare.sibling.clone();
}

impl<E, C: Read> Read for Coded<E, C> {
    fn read(item: &Item) -> Option<Self> {
        C::read(item).map(Coded::unchecked)
    }
}

impl<E, C: Write> Write for Coded<E, C> {
    fn write(&self, out: &mut Writer) {
        C::write(self, out);
    }
}

impl AnyResource {
    /// Reads it as a profile's type.
    ///
    /// # Errors
    ///
    /// When it does not conform to the profile.
    pub fn parse<P: Profile>(&self) -> Result<P, Report> {
        P::from_json(self.as_json().as_bytes())
    }
}

impl<P: Profile> From<P> for AnyResource {
    fn from(resource: P) -> Self {
        AnyResource::new(P::rules().resource_type(), resource.to_json())
    }
}

impl Read for AnyResource {
    fn read(item: &Item) -> Option<Self> {
        AnyResource::from_node(item.value()?)
    }
}

impl Write for AnyResource {
    fn write(&self, out: &mut Writer) {
        out.json.unfollowed().push_str(self.as_json());
    }
}
