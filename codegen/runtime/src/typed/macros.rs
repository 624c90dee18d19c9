//! The impls that are the same for every generated type of a kind.

/// Equality, `Hash` and `Debug` for a type that wraps its fields, and `Debug` and `Maybe` for its
/// builder.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_object {
    ($name:ident, $builder:ident $(, $state:ident)*) => {
        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__private::same_json(&*self.0, &*other.0)
            }
        }

        impl Eq for $name {}

        impl ::std::hash::Hash for $name {
            fn hash<__H: ::std::hash::Hasher>(&self, state: &mut __H) {
                $crate::__private::hash_json(&*self.0, state);
            }
        }

        impl<$($state),*> $crate::Maybe for $builder<$($state),*> {}

        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::debug(stringify!($name), &*self.0, f)
            }
        }

        impl<$($state),*> ::std::fmt::Debug for $builder<$($state),*> {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::debug(stringify!($builder), &*self.0, f)
            }
        }
    };
}

/// Makes a struct a part of a resource.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_part {
    ($name:ident, $($builder:tt)*) => {
        $crate::__impl_object!($name, $($builder)*);

        impl $crate::__private::Read for $name {
            #[inline]
            fn read(item: &$crate::__private::Item) -> Option<Self> {
                $crate::__wrap!(Self, $crate::__private::Read::read(item))
            }
        }

        impl $crate::__private::Write for $name {
            #[inline]
            fn write(&self, out: &mut $crate::__private::Writer) {
                $crate::__private::Write::write(&self.0, out);
            }
        }

        impl From<&$name> for $name {
            #[inline]
            fn from(part: &$name) -> Self {
                part.clone()
            }
        }
    };
}

/// Gives a profile's type equality, `Debug`, `FromStr` and serde.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_resource {
    ($name:ident, $($builder:tt)*) => {
        $crate::__impl_object!($name, $($builder)*);

        /// As `from_json`.
        impl ::std::str::FromStr for $name {
            type Err = $crate::Report;

            #[inline]
            fn from_str(json: &str) -> Result<Self, $crate::Report> {
                <Self as $crate::Profile>::from_json(json.as_bytes())
            }
        }

        $crate::__impl_serde!(
            $name,
            |value, out| $crate::__private::serialize(value, out),
            |input| $crate::__private::deserialize(input)
        );
    };
}

/// Makes a type that of the profile `$url`, and lets its builder take what other profiles of
/// `$resource` have. The calling module has the profile's `RULES` and `ProfileResource`.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_profile {
    ($name:ident, $builder:ident $(<$($state:ident),*>)?, $resource:ty, $url:literal) => {
        impl $crate::Profile for $name {
            const URL: &'static str = $url;
            type Resource = ProfileResource;

            #[inline]
            fn rules() -> $crate::__private::Rules {
                RULES
            }

            #[inline]
            fn document(&self) -> &$crate::__private::Document {
                self.0.document()
            }

            #[inline]
            fn from_json(json: &[u8]) -> Result<Self, $crate::Report> {
                $crate::__private::Validated::from_json(json, RULES).map(Self)
            }
        }

        impl $(<$($state),*>)? $builder $(<$($state),*>)? {
            /// Adds a slice of another profile of this resource, and [claims](Self::claim) that profile.
            pub fn also(mut self, slice: impl $crate::ProfileSlice<Resource = $resource>) -> Self {
                self.0.add(slice);
                self
            }

            /// Claims another profile of this resource in `meta.profile`, and has `build()` check it.
            pub fn claim<P: $crate::Profile<Resource = $resource>>(mut self) -> Self {
                self.0.claim(P::rules());
                self
            }
        }

        $crate::__impl_convertible!($name);
    };
}

/// Gives a datatype serde.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_datatype {
    ($name:ident) => {
        $crate::__impl_serde!(
            $name,
            |value, out| $crate::__private::serialize_datatype(value, out),
            |input| $crate::__private::deserialize_datatype(stringify!($name), input)
        );
    };
}

/// Implements serde's two traits, by an expression for each.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_serde {
    ($name:ident, |$value:ident, $out:ident| $write:expr, |$input:ident| $read:expr) => {
        impl $crate::__private::serde::Serialize for $name {
            fn serialize<__S>(&self, $out: __S) -> Result<__S::Ok, __S::Error>
            where
                __S: $crate::__private::serde::Serializer,
            {
                let $value = self;
                $write
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<__D>($input: __D) -> Result<Self, __D::Error>
            where
                __D: $crate::__private::serde::Deserializer<'de>,
            {
                $read
            }
        }
    };
}

/// Lets other profiles' builders take a slice of the element `$key`, or its builder. The calling
/// module has its profile's `RULES` and `ProfileResource`.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_profile_slice {
    ($key:literal, $name:ident, $builder:ident $(, $state:ident)*) => {
        impl $crate::ProfileSlice for $name {
            type Resource = ProfileResource;
            const KEY: &'static str = $key;

            #[inline]
            fn rules() -> $crate::__private::Rules {
                RULES
            }

            #[inline]
            fn into_item(self) -> impl $crate::__private::Write {
                self
            }
        }

        impl<$($state),*> $crate::ProfileSlice for $builder<$($state),*>
        where
            $name: From<Self>,
        {
            type Resource = ProfileResource;
            const KEY: &'static str = $key;

            #[inline]
            fn rules() -> $crate::__private::Rules {
                RULES
            }

            #[inline]
            fn into_item(self) -> impl $crate::__private::Write {
                $name::from(self)
            }
        }
    };
}

/// Gives an enum of codes its methods. Its `CONCEPT_TABLE` has a row for each variant, in their order.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_codes {
    ($name:ident) => {
        impl $crate::CodeEnum for $name {
            const CONCEPTS: &'static [$crate::__private::Concept<Self>] = Self::CONCEPT_TABLE;

            #[inline]
            fn concept(self) -> &'static $crate::__private::Concept<Self> {
                &Self::CONCEPT_TABLE[self as usize]
            }
        }

        impl $name {
            /// The URL of the code's system.
            #[inline]
            pub const fn system(self) -> &'static str {
                Self::CONCEPT_TABLE[self as usize].1
            }

            /// The code.
            #[inline]
            pub const fn code(self) -> &'static str {
                Self::CONCEPT_TABLE[self as usize].2
            }

            /// The code's name for people.
            #[inline]
            pub const fn display(self) -> &'static str {
                Self::CONCEPT_TABLE[self as usize].3
            }
        }

        impl PartialEq<$name> for &$crate::Primitive<$name> {
            #[inline]
            fn eq(&self, code: &$name) -> bool {
                **self == *code
            }
        }

        impl<__C: $crate::__private::Codings> PartialEq<$name> for &$crate::Coded<$name, __C> {
            fn eq(&self, code: &$name) -> bool {
                **self == *code
            }
        }

        /// Parses a code.
        impl ::std::str::FromStr for $name {
            type Err = $crate::InvalidValue;

            #[inline]
            fn from_str(code: &str) -> Result<Self, $crate::InvalidValue> {
                $crate::__private::parse_code(stringify!($name), code)
            }
        }

        /// Prints the code.
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.code())
            }
        }

        $crate::__impl_serde!(
            $name,
            |code, out| $crate::__private::serialize_code(*code, out),
            |input| $crate::__private::deserialize_code(stringify!($name), input)
        );
    };
}

/// Implements a reference's bound for its targets, and for what only `build()` can check.
#[doc(hidden)]
#[macro_export]
macro_rules! __allow_targets {
    ($bound:ident $(, $target:ident)*) => {
        impl $bound for $crate::AnyTarget {}
        $(impl $bound for target::$target {})*
    };
}

/// Gives a resource type's marker its name.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl_resource_type {
    ($name:ident) => {
        impl $crate::__private::ResourceType for $name {
            const NAME: &'static str = stringify!($name);
        }
    };
}
