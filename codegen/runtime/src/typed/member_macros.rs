//! The code that is the same for every member of a kind: its field, its getter and its setters.

/// Declares the struct of a part's fields, and how they are read and written.
///
/// Each field names the method of `Writer` for it, and its key. `choices` has those whose key ends in
/// a type, longest first. `required` has what the getters promise: a field, or an item of one.
#[doc(hidden)]
#[macro_export]
macro_rules! __fields {
    (
        struct $name:ident;
        $($field:ident: $type:ty = $how:ident($key:literal),)*
        $([choices] $($choice:ident: $start:literal,)*)?
        $([ignored] $ignored:literal)?
        $([required] $($required:ident,)*)?
        $([required_items] $($list:ident: $item:pat,)*)?
    ) => {
        #[derive(Clone)]
        struct $name { $($field: $type,)* }

        // The derive would call a function for each field, and be ready for each to panic.
        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self { $($field: $crate::__private::Absent::ABSENT,)* }
            }
        }

        impl $crate::__private::Fields for $name {
            #[inline]
            fn read(&mut self, item: &$crate::__private::Item) {
                match item.key() {
                    $($key => $crate::__private::Field::store(&mut self.$field, item),)*
                    $($(key if key.starts_with($start) => item.one(&mut self.$choice),)*)?
                    $($ignored => {})?
                    _ => item.lose(),
                }
            }

            #[inline]
            fn write(&self, _out: &mut $crate::__private::Writer) {
                $(_out.$how($key, &self.$field);)*
            }

            #[inline]
            fn is_whole(&self) -> bool {
                true $($(&& !self.$required.as_slice().is_empty())*)?
                    $($(&& self.$list.iter().any(|item| matches!(item, $item)))*)?
            }
        }
    };
}

/// Gives a part and its builder the accessors of the members that are optional and hold any value of
/// their type. One that repeats has a name for one item, and one for several. A reference has the
/// bound on its targets after `as`. `typed` has a setter for each type of a choice.
#[doc(hidden)]
#[macro_export]
macro_rules! __accessors {
    (
        $part:ident, $builder:ident $(<$($state:ident),*>)?;
        [single] $(
            $(#[$doc:meta])*
            $name:ident: $type:ty $(as $targets:path)? $(, $without:ident)?;
        )*
        [repeated] $(
            $(#[$list_doc:meta])*
            $item:ident, $items:ident: $item_type:ty $(as $item_targets:path)? $(, $without_items:ident)?;
        )*
        $([typed] $(
            $(#[$typed_doc:meta])*
            $typed:ident: $typed_type:ty $(as $typed_targets:path)? => $choice:ident = $variant:path;
        )*)?
    ) => {
        impl $part {
            $(
                $(#[$doc])*
                #[inline]
                pub fn $name(&self) -> Option<&$type> {
                    self.0.$name.as_ref()
                }
            )*
            $(
                $(#[$list_doc])*
                #[inline]
                pub fn $items(&self) -> &[$item_type] {
                    &self.0.$item
                }
            )*
        }

        impl $(<$($state),*>)? $builder $(<$($state),*>)? {
            $(
                $(#[$doc])*
                pub fn $name(mut self, value: impl Into<$type> $(+ $crate::RefersTo<Target: $targets>)?) -> Self {
                    $crate::__private::set(&mut self.0.$name, value);
                    self
                }

                $(
                    /// Leaves the member out.
                    #[inline]
                    pub fn $without(mut self) -> Self {
                        self.0.$name.take();
                        self
                    }
                )?
            )*
            $(
                $(#[$list_doc])*
                ///
                /// Each call adds an item.
                pub fn $item(mut self, value: impl Into<$item_type> $(+ $crate::RefersTo<Target: $item_targets>)?) -> Self {
                    $crate::__private::push(&mut self.0.$item, value);
                    self
                }

                /// Adds an item for each of `values`.
                pub fn $items(
                    mut self,
                    values: impl IntoIterator<Item = impl Into<$item_type> $(+ $crate::RefersTo<Target: $item_targets>)?>,
                ) -> Self {
                    $crate::__private::extend(&mut self.0.$item, values);
                    self
                }

                $(
                    /// Leaves the member out.
                    #[inline]
                    pub fn $without_items(mut self) -> Self {
                        self.0.$item.clear();
                        self
                    }
                )?
            )*
            $($(
                $(#[$typed_doc])*
                pub fn $typed(mut self, value: impl Into<$typed_type> $(+ $crate::RefersTo<Target: $typed_targets>)?) -> Self {
                    self.0.$choice = Some($variant(value.into()));
                    self
                }
            )*)?
        }
    };
}

/// `Option::map` for a constructor, which would be three functions in a debug build.
#[doc(hidden)]
#[macro_export]
macro_rules! __wrap {
    ($constructor:expr, $option:expr) => {
        match $option {
            Some(value) => Some($constructor(value)),
            None => None,
        }
    };
}

/// A closure that gives the `value` in a pattern, for an item that matches it.
#[doc(hidden)]
#[macro_export]
macro_rules! __pick {
    ($value:ident in $pattern:pat) => {
        |item| match item {
            $pattern => Some($value),
            _ => None,
        }
    };
}
