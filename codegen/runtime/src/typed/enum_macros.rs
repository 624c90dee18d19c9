//! The code that is the same for every enum of a kind: of slices, of a choice's types, or of codes.
//!
//! `Eq` is not derived, because the derive has a function that gives each enum machine code.

/// Reads and writes an enum of the slices at one depth of reslicing. `$write` is the method of
/// `Writer` for an item, and the variant after `else` has those that are in no slice.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_slices {
    ($name:ident at $depth:literal, $write:ident { $($variant:ident: $slice:literal,)* } $(else $other:ident)?) => {
        impl Eq for $name {}

        impl $crate::__private::Read for $name {
            #[inline]
            fn read(item: &$crate::__private::Item) -> Option<Self> {
                match item.slice($depth) {
                    $(Some($slice) => $crate::__wrap!(Self::$variant, item.read()),)*
                    _ => $crate::__impl_slices!(else item $($other)?),
                }
            }
        }

        impl $crate::__private::Write for $name {
            #[inline]
            fn write(&self, out: &mut $crate::__private::Writer) {
                match self {
                    $(Self::$variant(item) => out.$write(Some($slice), item),)*
                    $(Self::$other(item) => out.$write(None, item),)?
                }
            }
        }
    };
    (else $item:ident) => {
        None
    };
    (else $item:ident $other:ident) => {
        $crate::__wrap!(Self::$other, $item.read())
    };
}

/// Reads and writes the enum of a choice, by the key of each variant.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_choice {
    ($name:ident { $($variant:ident: $key:literal,)* }) => {
        impl Eq for $name {}

        impl $crate::__private::Read for $name {
            #[inline]
            fn read(item: &$crate::__private::Item) -> Option<Self> {
                match item.key() {
                    $($key => $crate::__wrap!(Self::$variant, item.read()),)*
                    _ => None,
                }
            }
        }

        impl $crate::__private::Write for $name {
            #[inline]
            fn write(&self, out: &mut $crate::__private::Writer) {
                match self {
                    $(Self::$variant(value) => out.member($key, value),)*
                }
            }
        }
    };
}

/// Declares the enum of a value set: each run of codes under its system, and each with its display.
#[doc(hidden)]
#[macro_export]
macro_rules! __codes {
    (
        $(#[$doc:meta])*
        pub enum $name:ident;
        $($system:literal {$(
            $(#[$variant_doc:meta])*
            $variant:ident = $code:literal $display:literal,
        )*})*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Hash)]
        pub enum $name {
            $($($(#[$variant_doc])* $variant,)*)*
        }

        impl Eq for $name {}

        impl $name {
            const CONCEPT_TABLE: &[$crate::__private::Concept<Self>] =
                &[$($((Self::$variant, $system, $code, $display),)*)*];
        }

        $crate::__impl_codes!($name);
    };
}
