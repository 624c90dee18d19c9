//! Where a part keeps its fields.

use std::ops::Deref;

/// The fields of a part. Those of a preset are made once, so filling one in allocates nothing.
pub enum Object<F: 'static> {
    /// Read or built.
    Owned(Box<F>),
    /// Within a preset.
    Preset(&'static F),
}

impl<F: Clone> Object<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(self) -> Box<F> {
        match self {
            Object::Owned(fields) => fields,
            Object::Preset(fields) => Box::new(fields.clone()),
        }
    }
}

impl<F: Clone> Clone for Object<F> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Object::Owned(fields) => Object::Owned(fields.clone()),
            Object::Preset(fields) => Object::Preset(fields),
        }
    }
}

impl<F> Deref for Object<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        match self {
            Object::Owned(fields) => fields,
            Object::Preset(fields) => fields,
        }
    }
}
