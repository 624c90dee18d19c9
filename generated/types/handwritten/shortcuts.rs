//! Short ways to make the everyday datatypes, which are the same in every release.

/// Expands inside a release's module.
macro_rules! shortcuts {
    ($release:ident) => {
        use crate::__private::{CodeConstants, Codings as _};

        impl Coding {
            /// A coding of a system and a code.
            pub fn new(
                system: impl Into<crate::Primitive<crate::Uri>>,
                code: impl Into<crate::Primitive<crate::Text>>,
            ) -> Self {
                Self::builder().system(system).code(code).build()
            }

            /// The variant of `E` that it is, if it is one.
            pub fn find<E: crate::CodeEnum>(&self) -> Option<E> {
                E::from_coding(self.system()?.as_str(), self.code()?.as_str())
            }
        }

        impl CodeableConcept {
            /// A concept that has only a text.
            pub fn from_text(text: impl Into<crate::Primitive<crate::Text>>) -> Self {
                Self::builder().text(text).build()
            }

            /// The first of its codings that is a variant of `E`.
            pub fn find<E: crate::CodeEnum>(&self) -> Option<E> {
                self.codings().iter().find_map(Coding::find)
            }
        }

        impl Identifier {
            /// An identifier of a system and a value.
            pub fn new(
                system: impl Into<crate::Primitive<crate::Uri>>,
                value: impl Into<crate::Primitive<crate::Text>>,
            ) -> Self {
                Self::builder().system(system).value(value).build()
            }
        }

        /// References whose target only `build()` can check.
        impl Reference {
            /// A reference by a relative or an absolute URL, or to a contained resource's `#id`.
            pub fn from_url(url: impl Into<crate::Primitive<crate::Text>>) -> Self {
                Self::builder().reference(url).build()
            }

            /// A reference by an identifier.
            pub fn from_identifier(
                system: impl Into<crate::Primitive<crate::Uri>>,
                value: impl Into<crate::Primitive<crate::Text>>,
            ) -> Self {
                let identifier = Identifier::new(system, value);
                Self::builder().identifier(identifier).build()
            }

            /// A reference that has only a text for people.
            pub fn from_display(display: impl Into<crate::Primitive<crate::Text>>) -> Self {
                Self::builder().display(display).build()
            }
        }

        impl crate::__private::Codings for Coding {
            #[inline]
            fn from_code(system: &'static str, code: &'static str) -> Self {
                static CONSTANTS: CodeConstants<Coding> = CodeConstants::new();
                CONSTANTS.get(system, code, Self::new)
            }

            #[inline]
            fn codes(&self) -> impl Iterator<Item = (&str, &str)> {
                let pair = self.system().zip(self.code());
                pair.map(|(system, code)| (system.as_str(), code.as_str()))
                    .into_iter()
            }
        }

        impl crate::__private::Codings for CodeableConcept {
            #[inline]
            fn from_code(system: &'static str, code: &'static str) -> Self {
                static CONSTANTS: CodeConstants<CodeableConcept> = CodeConstants::new();
                CONSTANTS.get(system, code, |system, code| {
                    Coding::new(system, code).into()
                })
            }

            #[inline]
            fn codes(&self) -> impl Iterator<Item = (&str, &str)> {
                self.codings().iter().flat_map(Coding::codes)
            }
        }

        impl<E: crate::CodeEnum> From<E> for Coding {
            fn from(code: E) -> Self {
                let &(_, system, code, _) = code.concept();
                Self::from_code(system, code)
            }
        }

        impl<E: crate::CodeEnum> From<E> for CodeableConcept {
            fn from(code: E) -> Self {
                let &(_, system, code, _) = code.concept();
                Self::from_code(system, code)
            }
        }

        impl From<Coding> for CodeableConcept {
            #[inline]
            fn from(coding: Coding) -> Self {
                Self::builder().coding(coding).build()
            }
        }

        impl From<CodingBuilder> for CodeableConcept {
            #[inline]
            fn from(coding: CodingBuilder) -> Self {
                coding.build().into()
            }
        }

        impl<T> From<crate::ReferenceTo<T>> for Reference {
            fn from(reference: crate::ReferenceTo<T>) -> Self {
                Self::from_url(reference)
            }
        }

        impl<T> From<crate::NamedReferenceTo<T>> for Reference {
            fn from(named: crate::NamedReferenceTo<T>) -> Self {
                let (reference, display) = named.into_parts();
                let builder = Self::builder().reference(reference);
                builder.display(display).build()
            }
        }

        impl crate::RefersTo for Reference {
            type Target = crate::AnyTarget;
        }

        impl crate::RefersTo for &Reference {
            type Target = crate::AnyTarget;
        }

        impl crate::RefersTo for ReferenceBuilder {
            type Target = crate::AnyTarget;
        }

        impl crate::AnyExtension for Extension {
            fn release(&self) -> Option<crate::Release> {
                Some(crate::Release::$release)
            }
        }
    };
}

pub(crate) use shortcuts;
