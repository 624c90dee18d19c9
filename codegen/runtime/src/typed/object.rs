//! Where a part keeps its fields.

use std::ops::Deref;

use super::{Fields, Writer};
use crate::json::Recorder;

/// The fields of a part. Those of a preset are made once, so filling one in allocates nothing.
pub enum Object<F: 'static> {
    /// Read or built.
    Owned(Box<F>),
    /// Within a preset.
    Preset(&'static Constant<F>),
}

/// The fields of a preset, and their JSON, which is written once too.
pub struct Constant<F> {
    fields: F,
    written: Option<Recorder>,
}

impl<F: Fields> Object<F> {
    pub(super) fn preset(fields: F) -> Self {
        let written = Writer::repeatable(&fields);
        Object::Preset(Box::leak(Box::new(Constant { fields, written })))
    }

    #[inline]
    pub(super) fn written(&self) -> Option<&Recorder> {
        match self {
            Object::Owned(_) => None,
            Object::Preset(constant) => constant.written.as_ref(),
        }
    }
}

impl<F: Clone> Object<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(self) -> Box<F> {
        match self {
            Object::Owned(fields) => fields,
            Object::Preset(constant) => Box::new(constant.fields.clone()),
        }
    }
}

impl<F: Clone> Clone for Object<F> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Object::Owned(fields) => Object::Owned(fields.clone()),
            Object::Preset(constant) => Object::Preset(constant),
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
        }
    }
}
