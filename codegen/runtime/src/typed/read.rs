//! From a validated tape to generated types.
//!
//! The engine has already said which slice each item is in. Whatever a type has no place for is
//! recorded as lost, so that the caller refuses the resource and nothing goes missing in silence.

use std::cell::Cell;
use std::sync::Arc;

use super::Fields;
use crate::engine::SliceLog;
use crate::json::{self, Kind, Node, Tape};
use crate::values::Source;

/// A type that one JSON item can become.
pub trait Read: Sized {
    /// `None` when the type cannot hold the item.
    fn read(item: &Item) -> Option<Self>;
}

/// What is known about the JSON being read.
pub struct Reader<'a> {
    source: Source<'a>,
    slices: Slices<'a>,
    /// The offset of the first value that found no place.
    lost: Cell<Option<usize>>,
}

/// Which slice each item is in, by its offset.
#[derive(Clone, Copy)]
pub(super) enum Slices<'a> {
    /// As the engine found them.
    Validated(&'a SliceLog),
    /// As they were built, in the form that [`Writer`](super::Writer) keeps.
    Built(&'a [(usize, Option<&'static str>)]),
}

/// A member of an object or an item of one, with its `_field` sibling.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    reader: &'a Reader<'a>,
    key: &'a str,
    value: Option<Node<'a>>,
    sibling: Option<Node<'a>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: Source<'a>, slices: Slices<'a>) -> Self {
        let lost = Cell::new(None);
        Reader {
            source,
            slices,
            lost,
        }
    }

    #[inline]
    pub(super) fn source(&self) -> Source<'a> {
        self.source
    }

    pub(super) fn lost(&self) -> Option<usize> {
        self.lost.get()
    }

    pub(super) fn item(&'a self, node: Node<'a>) -> Item<'a> {
        Item {
            reader: self,
            key: "",
            value: Some(node),
            sibling: None,
        }
    }
}

impl<'a> Item<'a> {
    /// The member's key, without the underscore of a sibling.
    #[inline]
    pub fn key(&self) -> &'a str {
        self.key
    }

    /// Stores the member as one value, also when JSON has it in an array.
    #[inline(never)]
    pub fn one<T: Read>(&self, field: &mut Option<T>) {
        let first;
        let item = match self.value {
            Some(value) if value.kind() != Kind::Array && field.is_none() => self,
            _ => {
                first = self.sole_item(field.is_some());
                let Some(first) = &first else { return };
                first
            }
        };
        // The field is empty, so no code to drop a value is needed.
        match T::read(item) {
            Some(value) => std::mem::forget(field.replace(value)),
            None => item.lose(),
        }
    }

    /// The member or its first item, unless the place for it `is_taken`. Any other is lost.
    #[inline(never)]
    fn sole_item(&self, is_taken: bool) -> Option<Item<'a>> {
        let mut items = self.items();
        let first = if is_taken { None } else { items.next() };
        items.next().inspect(Item::lose);
        first
    }

    /// Stores the member's items.
    #[inline(never)]
    pub fn many<T: Read>(&self, field: &mut Vec<T>) {
        *field = Vec::with_capacity(self.value.map_or(0, Node::len));
        self.for_each_item(&mut |item| match T::read(item) {
            Some(value) => field.push(value),
            None => item.lose(),
        });
    }

    /// The loop of [`many`](Self::many), which a program then has once and not for each type.
    fn for_each_item(&self, visit: &mut dyn FnMut(&Item)) {
        match (self.value, self.sibling) {
            (Some(array), None) if array.kind() == Kind::Array => {
                for node in array.items() {
                    let value = Some(node).filter(|it| !it.is_null());
                    visit(&Item { value, ..*self });
                }
            }
            _ => self.items().for_each(|item| visit(&item)),
        }
    }

    #[inline]
    pub(super) fn fields<F: Fields + Default>(&self) -> Option<Box<F>> {
        let mut fields = Box::<F>::default();
        self.read_members(&mut *fields).then_some(fields)
    }

    /// The name of the slice that the item is in; of its reslice at `depth` 1, and so on.
    pub fn slice(&self, depth: usize) -> Option<&'static str> {
        let offset = self.value.or(self.sibling)?.offset();
        match self.reader.slices {
            Slices::Validated(log) => log.slices_at(offset).nth(depth),
            Slices::Built(built) => {
                let first = built.partition_point(|entry| entry.0 < offset);
                built.get(first + depth).filter(|it| it.0 == offset)?.1
            }
        }
    }

    /// Records that the item has no place in its type.
    #[cold]
    pub fn lose(&self) {
        let offset = self.value.or(self.sibling).map(Node::offset);
        self.reader.lost.set(self.reader.lost().or(offset));
    }

    /// The path from this item to the first value that found no place.
    pub(super) fn path_of_lost(&self) -> Option<String> {
        let path = path_to(self.value?, self.reader.lost()?);
        Some(path.trim_start_matches('.').into())
    }

    /// The item as a `T`.
    #[inline]
    pub fn read<T: Read>(&self) -> Option<T> {
        let value = T::read(self);
        if value.is_none() {
            self.lose();
        }
        value
    }

    #[inline]
    pub(super) fn value(&self) -> Option<Node<'a>> {
        self.value
    }

    #[inline]
    pub(super) fn sibling(&self) -> Option<Node<'a>> {
        self.sibling
    }

    #[inline]
    pub(super) fn reader(&self) -> &Reader<'a> {
        self.reader
    }

    #[inline]
    fn is_array(&self) -> bool {
        (self.value.or(self.sibling)).is_some_and(|node| node.kind() == Kind::Array)
    }

    /// The items of an array, or else the member itself.
    #[inline]
    pub(super) fn items(&self) -> Items<'a> {
        Items {
            member: *self,
            values: self.value.map(Node::one_or_many),
            siblings: self.sibling.map(Node::one_or_many),
        }
    }

    /// Visits the members of an object, each with its sibling.
    #[inline]
    pub(super) fn for_each_member(&self, mut visit: impl FnMut(&Item<'a>)) {
        let Some(object) = self.value else { return };
        let has_siblings = object.has_siblings();
        for (key, node) in object.members() {
            let (key, value, sibling) = match has_siblings.then(|| key.strip_prefix('_')) {
                None => (key, Some(node), None),
                Some(None) => (key, Some(node), object.sibling_of(key)),
                Some(Some(key)) if object.get(key).is_some() => continue,
                Some(Some(key)) => (key, None, Some(node)),
            };
            let reader = self.reader;
            visit(&Item {
                reader,
                key,
                value,
                sibling,
            });
        }
    }

    #[inline]
    pub(super) fn read_members(&self, fields: &mut dyn Fields) -> bool {
        self.for_each_member(|member| fields.read(member));
        self.value.is_some_and(|node| node.kind() == Kind::Object) && fields.is_whole()
    }
}

/// The items of a member, each with its sibling.
pub(super) struct Items<'a> {
    member: Item<'a>,
    values: Option<json::Items<'a>>,
    siblings: Option<json::Items<'a>>,
}

impl<'a> Iterator for Items<'a> {
    type Item = Item<'a>;

    #[inline(never)]
    fn next(&mut self) -> Option<Item<'a>> {
        let value = self.values.as_mut().and_then(Iterator::next);
        let sibling = self.siblings.as_mut().and_then(Iterator::next);
        value.or(sibling)?;
        // `null` pads arrays. Anywhere else it is a value that nothing can hold.
        let is_kept = |node: &Node| !node.is_null() || !self.member.is_array();
        Some(Item {
            value: value.filter(is_kept),
            sibling: sibling.filter(is_kept),
            ..self.member
        })
    }
}

/// A field of a generated struct.
pub trait Field {
    /// Stores a member of an object.
    fn store(&mut self, member: &Item);
}

impl<T: Read> Field for Option<T> {
    #[inline]
    fn store(&mut self, member: &Item) {
        member.one(self);
    }
}

impl<T: Read> Field for Vec<T> {
    #[inline]
    fn store(&mut self, member: &Item) {
        member.many(self);
    }
}

/// The path from `node` to the value that starts at `offset`: `.agent[0].who`.
pub(super) fn path_to(mut node: Node, offset: usize) -> String {
    let mut path = String::new();
    while let Some((index, child)) = (node.items().chain(node.values()).enumerate())
        .find(|(_, child)| child.span().contains(&offset))
    {
        path += &match child.key() {
            "" => format!("[{index}]"),
            key => format!(".{key}"),
        };
        node = child;
    }
    path
}

/// Reads JSON that the engine has not seen.
pub(super) fn read_unvalidated<T>(
    source: Source,
    slices: Slices,
    read: impl FnOnce(&Item) -> Option<T>,
) -> Option<T> {
    let tape = Tape::parse(source.as_str()).ok()?;
    read(&Reader::new(source, slices).item(tape.root()))
}

/// Reads JSON that the engine has not seen, with none of its items in a slice.
pub(super) fn read_unsliced<T>(source: Source, read: impl FnOnce(&Item) -> Option<T>) -> Option<T> {
    read_unvalidated(source, Slices::Built(&[]), read)
}

/// The items of the member `key` of a JSON object that are a `T`.
pub(super) fn read_member<T: Read>(object: &str, key: &str) -> Vec<T> {
    let mut items = Vec::new();
    read_unsliced(Source::Shared(&Arc::new(object.into())), |object| {
        let member = object.value?.get(key);
        member.map(|member| object.reader.item(member).many(&mut items))
    });
    items
}
