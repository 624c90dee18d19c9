//! The `From` and `TryFrom` impls between generated types.

/// Lets conversions make and take a profile's type. The calling module has its `RULES`.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_convertible {
    ($name:ident) => {
        impl $crate::__private::Convertible for $name {
            #[inline]
            fn into_document(self) -> $crate::__private::Document {
                self.0.into_document()
            }

            #[inline]
            fn convert(
                document: $crate::__private::Document,
                from: $crate::__private::Rules,
                way: $crate::__private::Way,
            ) -> Result<Self, $crate::Report> {
                $crate::__private::Validated::convert(document, from, RULES, way).map(Self)
            }
        }
    };
}

/// Converts a profile's type to that of an ancestor, and back with `TryFrom`. `$up` is `From` where
/// the profile `narrows` the ancestor, and `TryFrom` where it `departs_from` it.
///
/// The ancestor may be in another output, whose root then has it under `$alias` if it was generated
/// there. Where it was not, the name falls back to an empty type, and the impls never apply.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_ancestor {
    ($name:ident $relation:ident $alias:ident in $($output:tt)*) => {
        const _: () = {
            #[allow(dead_code, non_camel_case_types)]
            enum $alias {}

            const _: () = {
                #[allow(unused_imports)]
                use $($output)*::*;

                $crate::__impl_ancestor!(
                    $relation, self::$name, $alias,
                    where for<'a> $alias: $crate::__private::Convertible
                );
            };
        };
    };
    ($name:ident $relation:ident $ancestor:ty) => {
        $crate::__impl_ancestor!($relation, $name, $ancestor,);
    };
    (narrows, $name:ty, $ancestor:ty, $($condition:tt)*) => {
        /// The JSON stays as it is, claims included.
        impl ::std::convert::From<$name> for $ancestor $($condition)* {
            #[inline]
            fn from(resource: $name) -> Self {
                $crate::__private::widen(resource)
            }
        }

        $crate::__impl_ancestor!(checked, $ancestor, $name, $($condition)*);
    };
    (departs_from, $name:ty, $ancestor:ty, $($condition:tt)*) => {
        $crate::__impl_ancestor!(checked, $name, $ancestor, $($condition)*);
        $crate::__impl_ancestor!(checked, $ancestor, $name, $($condition)*);
    };
    (checked, $from:ty, $to:ty, $($condition:tt)*) => {
        /// Validates it against this profile. The JSON stays as it is, claims included.
        impl ::std::convert::TryFrom<$from> for $to $($condition)* {
            type Error = $crate::Report;

            #[inline]
            fn try_from(resource: $from) -> ::std::result::Result<Self, $crate::Report> {
                $crate::__private::narrow(resource)
            }
        }
    };
}

/// Converts a part to and from each of the others, which have the same rules.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_twins {
    ($name:ty => $($twin:ty),*) => {$(
        $crate::__impl_twins!($name as $twin);
        $crate::__impl_twins!($twin as $name);
    )*};
    ($from:ty as $to:ty) => {
        impl From<$from> for $to {
            #[inline]
            fn from(part: $from) -> Self {
                $crate::__private::convert_part(&part)
            }
        }
    };
}

/// Lets the setters of a part take the builder of its twin.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_twin_builder {
    ($part:ty, $($builder:ident)::+ <$($state:ident),*> => $twin:ty) => {
        impl<$($state),*> From<$($builder)::+ <$($state),*>> for $twin
        where
            $part: From<$($builder)::+ <$($state),*>>,
        {
            fn from(builder: $($builder)::+ <$($state),*>) -> Self {
                $crate::__private::convert_part(&<$part>::from(builder))
            }
        }
    };
}

/// Converts an enum of codes to another of the same codes, and lets setters for that one take it.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_twin_codes {
    ($from:ty => $to:ty) => {
        impl From<$from> for $to {
            #[inline]
            fn from(code: $from) -> Self {
                <$to as $crate::CodeEnum>::CONCEPTS[code as usize].0
            }
        }

        impl From<$from> for $crate::Primitive<$to> {
            #[inline]
            fn from(code: $from) -> Self {
                <$to>::from(code).into()
            }
        }
    };
}

/// Gives a part that constrains `Reference` the shortcuts of `$core`, the release's `Reference`.
/// `$target` is the bound on what it may point at, and `$stand_ins` is for [`constrain`].
///
/// [`constrain`]: super::constrain
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_reference {
    ($name:ident, $($release:ident)::+, $stand_ins:literal $(, $target:path)?) => {
        /// The same shortcuts as `Reference` has. `build()` reports what the profile asks for besides.
        impl $name {
            /// A reference by a relative or an absolute URL, or to a contained resource's `#id`.
            pub fn from_url(url: impl Into<$crate::Primitive<$crate::Text>>) -> Self {
                ::$($release)::+::Reference::from_url(url).into()
            }

            /// A reference by an identifier.
            pub fn from_identifier(
                system: impl Into<$crate::Primitive<$crate::Uri>>,
                value: impl Into<$crate::Primitive<$crate::Text>>,
            ) -> Self {
                ::$($release)::+::Reference::from_identifier(system, value).into()
            }

            /// A reference that has only a text for people.
            pub fn from_display(display: impl Into<$crate::Primitive<$crate::Text>>) -> Self {
                ::$($release)::+::Reference::from_display(display).into()
            }
        }

        impl From<&::$($release)::+::Reference> for $name {
            #[inline]
            fn from(reference: &::$($release)::+::Reference) -> Self {
                let filled = Self($crate::__private::Part::new(Self::builder().0));
                Self($crate::__private::constrain(reference, &filled, $stand_ins))
            }
        }

        $crate::__impl_reference!(through ::$($release)::+::Reference, $name,
            [] ::$($release)::+::Reference,
            [] ::$($release)::+::ReferenceBuilder,
            [__T $(: $target)?] $crate::ReferenceTo<__T>,
            [__T $(: $target)?] $crate::NamedReferenceTo<__T>
        );
    };
    (through $core:ty, $name:ident $(, [$($generics:tt)*] $source:ty)*) => {$(
        impl<$($generics)*> From<$source> for $name {
            #[inline]
            fn from(reference: $source) -> Self {
                Self::from(&<$core>::from(reference))
            }
        }
    )*};
}
