//! What generated getters and setters share.

/// A member that its type requires.
///
/// It is always there: the builder's type proves that it was set, and reading gives no value of a
/// type that is not [whole](super::Fields::is_whole).
#[inline]
#[track_caller]
pub fn required<T>(member: Option<T>) -> T {
    member.expect("a required member is set before its holder exists")
}

/// A field of a generated struct, before its member is set.
pub trait Absent {
    /// What it holds then.
    const ABSENT: Self;
}

impl<T> Absent for Option<T> {
    const ABSENT: Self = None;
}

impl<T> Absent for Vec<T> {
    const ABSENT: Self = Vec::new();
}

/// Sets a member. One call costs less to compile than a conversion and a drop in every setter.
#[inline]
pub fn set<T>(member: &mut Option<T>, value: impl Into<T>) {
    *member = Some(value.into());
}

/// Adds an item.
#[inline]
pub fn push<T>(items: &mut Vec<T>, value: impl Into<T>) {
    items.push(value.into());
}

/// Adds each of `values`.
pub fn extend<T>(items: &mut Vec<T>, values: impl IntoIterator<Item = impl Into<T>>) {
    items.extend(values.into_iter().map(Into::into));
}

/// Puts `item` in the place of the one that is in the same slice, or else last.
#[inline]
pub fn replace<T>(items: &mut Vec<T>, item: T, is_in_slice: fn(&T) -> bool) {
    match items.iter_mut().find(|other| is_in_slice(other)) {
        Some(place) => *place = item,
        None => items.push(item),
    }
}

/// Puts `item` in the place of the one that is the same variant, or else last.
pub fn replace_variant<T>(items: &mut Vec<T>, item: T) {
    let variant = std::mem::discriminant(&item);
    match items
        .iter_mut()
        .find(|other| std::mem::discriminant(*other) == variant)
    {
        Some(place) => *place = item,
        None => items.push(item),
    }
}

/// Puts `item` before the first that must come later, or else last.
#[inline]
pub fn insert<T>(items: &mut Vec<T>, item: T, is_later: fn(&T) -> bool) {
    let place = items.iter().position(is_later);
    items.insert(place.unwrap_or(items.len()), item);
}
