//! Where a part keeps its fields.

use std::ops::Deref;
use std::sync::Arc;

use super::write::Written;
use super::{Fields, Item, Read, Write, Writer};
use crate::json::Recorder;

/// The fields of a part. Those of a preset are made once, so filling one in allocates nothing.
pub enum Object<F: 'static> {
    /// Read or built.
    Owned(Box<F>),
    /// Within a preset.
    Preset(&'static Constant<F>),
    /// Converted from a value that breaks the part's rules.
    Unfit(Arc<Unfit<F>>),
}

/// JSON that a part cannot hold, kept whole for `build()` to report.
pub struct Unfit<F> {
    /// As much as the part has a place for, so that its getters work.
    pub(super) fields: Box<F>,
    pub(super) json: String,
}

/// The fields of a preset, and their JSON, which is written once too.
pub struct Constant<F> {
    fields: Box<F>,
    written: Option<Recorder>,
}

impl<F: Fields> Object<F> {
    #[cold]
    pub(super) fn preset(fields: Box<F>) -> Self {
        let written = Writer::repeatable(&*fields);
        Object::Preset(Box::leak(Box::new(Constant { fields, written })))
    }

    #[inline]
    fn written(&self) -> Written<'_> {
        match self {
            Object::Preset(Constant {
                written: Some(recorder),
                ..
            }) => Written::Recorded(recorder),
            Object::Unfit(unfit) => Written::Verbatim(&unfit.json),
            _ => Written::No,
        }
    }
}

impl Writer {
    /// A part.
    #[inline]
    pub fn part<F: Fields>(&mut self, part: &Object<F>) {
        self.object(&**part, part.written());
    }
}

impl<F: Fields + Default> Read for Object<F> {
    #[inline]
    fn read(item: &Item) -> Option<Self> {
        item.object()
    }
}

impl<F: Fields> Write for Object<F> {
    #[inline]
    fn write(&self, out: &mut Writer) {
        out.part(self);
    }
}

impl<F: Clone> Object<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(self) -> Box<F> {
        match self {
            Object::Owned(fields) => fields,
            shared => Box::new(F::clone(&shared)),
        }
    }
}

impl<F: Clone> Clone for Object<F> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Object::Owned(fields) => Object::Owned(fields.clone()),
            Object::Preset(constant) => Object::Preset(constant),
            Object::Unfit(unfit) => Object::Unfit(Arc::clone(unfit)),
        }
    }
}

impl<F> Deref for Object<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        match self {
            Object::Owned(fields) => fields,
            Object::Preset(constant) => &constant.fields,
            Object::Unfit(unfit) => &unfit.fields,
        }
    }
}
