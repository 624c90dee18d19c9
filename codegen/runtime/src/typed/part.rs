//! What a generated part wraps.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::write::Written;
use super::{Fields, Item, Read, Write, Writer, required};
use crate::json::Recorder;
use crate::values::Source;

/// The fields of a part, which are an `F`.
///
/// They are held as a trait object, because through its extensions every part leads to every
/// datatype. Otherwise rustc would go through them all to prove a part `Send`, and would copy the code
/// that drops them all into each codegen unit.
pub struct Part<F>(Stored, PhantomData<fn() -> F>);

/// The fields of any part.
pub trait PartFields: Fields + Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<F: Fields + Any + Send + Sync + UnwindSafe + RefUnwindSafe> PartFields for F {}

enum Stored {
    /// Read or built.
    Owned(Box<dyn PartFields>),
    /// Within a preset. It is made once, so filling one in allocates nothing.
    Constant(&'static Constant),
    /// Converted from a value that breaks the part's rules.
    Unfit(Arc<Unfit>),
}

struct Constant {
    fields: Box<dyn PartFields>,
    /// Its JSON, which is written once too.
    written: Option<Recorder>,
}

/// JSON that a part cannot hold, kept whole for `build()` to report.
struct Unfit {
    /// As much as the part has a place for, so that its getters work.
    fields: Box<dyn PartFields>,
    json: String,
}

#[inline(never)]
fn filled(mut fields: Box<dyn PartFields>, item: &Item) -> Option<Box<dyn PartFields>> {
    item.read_members(&mut *fields).then_some(fields)
}

impl Constant {
    #[cold]
    #[inline(never)]
    fn leak(fields: Box<dyn PartFields>) -> &'static Constant {
        let written = Writer::repeatable(&*fields);
        Box::leak(Box::new(Constant { fields, written }))
    }
}

impl Stored {
    /// Inlined around calls that answer in registers. Copying a whole `Stored` that a call has just
    /// written in pieces stalls the processor.
    #[inline]
    fn read(empty: Box<dyn PartFields>, item: &Item) -> Option<Stored> {
        let fields = filled(empty, item)?;
        Some(match item.reader().source() {
            Source::Shared(_) => Stored::Owned(fields),
            // A preset is read once, into a static.
            Source::Static(_) => Stored::Constant(Constant::leak(fields)),
        })
    }

    #[inline]
    fn fields(&self) -> &dyn PartFields {
        match self {
            Stored::Owned(fields) => &**fields,
            Stored::Constant(constant) => &*constant.fields,
            Stored::Unfit(unfit) => &*unfit.fields,
        }
    }

    #[inline(never)]
    fn write(&self, out: &mut Writer) {
        let written = match self {
            Stored::Owned(_) => Written::No,
            Stored::Constant(constant) => constant
                .written
                .as_ref()
                .map_or(Written::No, Written::Recorded),
            Stored::Unfit(unfit) => Written::Verbatim(&unfit.json),
        };
        out.object(self.fields(), written);
    }
}

impl<F: PartFields> Part<F> {
    /// The fields that a builder has gathered.
    pub fn new(fields: Box<F>) -> Self {
        Part(Stored::Owned(Self::erased(fields)), PhantomData)
    }

    pub(super) fn unfit(fields: Box<F>, json: String) -> Self {
        let fields = Self::erased(fields);
        Part(Stored::Unfit(Arc::new(Unfit { fields, json })), PhantomData)
    }

    /// Never inlined, so that a program has one copy of the methods of `F`.
    #[inline(never)]
    fn erased(fields: Box<F>) -> Box<dyn PartFields> {
        fields
    }
}

impl<F: PartFields + Clone> Part<F> {
    /// The fields, for a builder to change.
    pub fn into_owned(self) -> Box<F> {
        match self.0 {
            Stored::Owned(fields) => required((fields as Box<dyn Any>).downcast().ok()),
            _ => Box::new(F::clone(&self)),
        }
    }
}

impl<F: PartFields + Clone> Clone for Part<F> {
    fn clone(&self) -> Self {
        match &self.0 {
            Stored::Owned(_) => Part::new(Box::new(F::clone(self))),
            Stored::Constant(constant) => Part(Stored::Constant(constant), PhantomData),
            Stored::Unfit(unfit) => Part(Stored::Unfit(Arc::clone(unfit)), PhantomData),
        }
    }
}

impl<F: PartFields + Default> Part<F> {
    #[inline(never)]
    #[expect(clippy::box_default, reason = "that is more code in a debug build")]
    fn empty() -> Box<dyn PartFields> {
        Self::erased(Box::new(F::default()))
    }
}

impl<F: PartFields + Default> Read for Part<F> {
    #[inline]
    fn read(item: &Item) -> Option<Self> {
        Some(Part(Stored::read(Self::empty(), item)?, PhantomData))
    }
}

impl<F> Write for Part<F> {
    #[inline]
    fn write(&self, out: &mut Writer) {
        self.0.write(out);
    }
}

impl<F: Any> Deref for Part<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        required((self.0.fields() as &dyn Any).downcast_ref())
    }
}
