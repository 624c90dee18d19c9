//! What the parts of code from earlier releases wrap. Today's wrap a [`Part`](super::Part).

use std::ops::Deref;

use super::write::Written;
use super::{Fields, Item, Read, Write, Writer};

/// The fields of a part.
pub enum Object<F: 'static> {
    /// Read or built.
    Owned(Box<F>),
}

impl<'a> Item<'a> {
    /// The item as a part's fields.
    pub fn object<F: Fields + Default>(&self) -> Option<Object<F>> {
        self.fields().map(Object::Owned)
    }
}

impl Writer {
    /// A part.
    #[inline]
    pub fn part<F: Fields>(&mut self, part: &Object<F>) {
        self.object(&**part, Written::No);
    }
}

impl<F: Fields + Default> Read for Object<F> {
    fn read(item: &Item) -> Option<Self> {
        item.object()
    }
}

impl<F: Fields> Write for Object<F> {
    fn write(&self, out: &mut Writer) {
        out.part(self);
    }
}

impl<F: Clone> Object<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(self) -> Box<F> {
        let Object::Owned(fields) = self;
        fields
    }
}

impl<F: Clone> Clone for Object<F> {
    fn clone(&self) -> Self {
        Object::Owned(Box::new(F::clone(self)))
    }
}

impl<F> Deref for Object<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        let Object::Owned(fields) = self;
        fields
    }
}
