//! What a generated part wraps.

use std::mem::ManuallyDrop;
use std::ops::Deref;

use super::{Fields, Item, Object, Read, Write, Writer, required};

/// An [`Object`] whose code is in a program once.
///
/// rustc copies the code that drops a type, and all that is `#[inline]`, into each codegen unit that
/// uses it. Through its extensions every part leads to every datatype, which comes to a megabyte. These
/// methods are generic and never inlined, which ends the copying at the first part.
pub struct Part<F: 'static>(ManuallyDrop<Option<Object<F>>>);

impl<F> Part<F> {
    /// The fields that a builder has gathered.
    #[inline]
    pub fn new(fields: Box<F>) -> Self {
        Object::Owned(fields).into()
    }

    /// It is `None` only while the part is dropped.
    #[inline]
    fn object(&self) -> &Object<F> {
        required(self.0.as_ref())
    }
}

impl<F: Clone> Part<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(mut self) -> Box<F> {
        required(self.0.take()).into_owned()
    }
}

impl<F> From<Object<F>> for Part<F> {
    #[inline]
    fn from(object: Object<F>) -> Self {
        Part(ManuallyDrop::new(Some(object)))
    }
}

impl<F> Drop for Part<F> {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.take();
    }
}

impl<F: Clone> Clone for Part<F> {
    #[inline(never)]
    fn clone(&self) -> Self {
        self.object().clone().into()
    }
}

impl<F: Fields + Default> Read for Part<F> {
    #[inline(never)]
    fn read(item: &Item) -> Option<Self> {
        item.object().map(Part::from)
    }
}

impl<F: Fields> Write for Part<F> {
    #[inline(never)]
    fn write(&self, out: &mut Writer) {
        out.part(self.object());
    }
}

impl<F> Deref for Part<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        self.object()
    }
}
