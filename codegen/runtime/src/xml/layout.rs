//! What neither form says of itself: which elements repeat, which are numbers, and their order.
//!
//! The files in `layouts` are an extract of core's tables, which a test keeps current. They cover
//! every type, while generated code has tables only for those that its profiles reach, and
//! definitions must be read before there are any tables.
//!
//! A file has a line for each type and backbone element, sorted by name:
//!
//! ```text
//! Patient resource ..DomainResource active:boolean deceased[x]:boolean|dateTime contact*
//! ```
//!
//! `..` takes in the children of another line, `*` marks what repeats and `@` an attribute. A child
//! without a type has a line of its own: `Patient.contact`.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use crate::Release;
use crate::json::{Kind, Tape, same};
use crate::tables::Primitive;

/// The layouts of one release.
pub(super) struct Layouts(Vec<Layout>);

pub(super) struct Layout {
    name: &'static str,
    is_resource: bool,
    line: &'static str,
    children: OnceLock<Vec<Child>>,
}

/// An element, or one type of a choice.
pub(super) struct Child {
    pub name: Cow<'static, str>,
    /// Its place in the order. The types of a choice share one.
    pub rank: usize,
    pub repeats: bool,
    pub is_attribute: bool,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Primitive(Primitive),
    Narrative,
    Complex(&'static Layout),
    Resource,
}

impl Layouts {
    pub fn of(release: Release) -> &'static Layouts {
        static STU3: LazyLock<Layouts> = LazyLock::new(|| index(include_str!("layouts/stu3.txt")));
        static R4: LazyLock<Layouts> = LazyLock::new(|| index(include_str!("layouts/r4.txt")));
        static R5: LazyLock<Layouts> = LazyLock::new(|| index(include_str!("layouts/r5.txt")));
        match release {
            Release::Stu3 => &STU3,
            Release::R4 => &R4,
            Release::R5 => &R5,
        }
    }

    pub fn resource(&'static self, name: &str) -> Option<&'static Layout> {
        self.find(name).filter(|it| it.is_resource)
    }

    /// What a primitive has besides its value: an id and extensions.
    pub fn of_primitive(&'static self) -> &'static Layout {
        self.named("Element")
    }

    pub fn children(&'static self, layout: &'static Layout) -> &'static [Child] {
        layout.children.get_or_init(|| {
            let mut children = Vec::new();
            self.add_children(layout, &mut children);
            children
        })
    }

    fn add_children(&'static self, layout: &Layout, children: &mut Vec<Child>) {
        for word in layout.line.split(' ') {
            if let Some(base) = word.strip_prefix("..") {
                self.add_children(self.named(base), children);
                continue;
            }
            let (marked, types) = word.split_once(':').unwrap_or((word, ""));
            let (name, rank) = (marked.trim_matches(['@', '*']), children.len());
            children.extend(types.split('|').map(|code| {
                Child {
                    name: match name.strip_suffix("[x]") {
                        Some(stem) => [stem, &code[..1].to_uppercase(), &code[1..]]
                            .concat()
                            .into(),
                        None => name.into(),
                    },
                    rank,
                    repeats: marked.ends_with('*'),
                    is_attribute: marked.starts_with('@'),
                    content: match (code, Primitive::from_code(code)) {
                        (_, Some(Primitive::Xhtml)) => Content::Narrative,
                        (_, Some(primitive)) => Content::Primitive(primitive),
                        ("Resource", _) => Content::Resource,
                        ("", _) => Content::Complex(self.named(&format!("{}.{name}", layout.name))),
                        _ => Content::Complex(self.named(code)),
                    },
                }
            }));
        }
    }

    fn find(&'static self, name: &str) -> Option<&'static Layout> {
        let index = self.0.binary_search_by_key(&name, |it| it.name);
        index.ok().map(|index| &self.0[index])
    }

    fn named(&'static self, name: &str) -> &'static Layout {
        self.find(name)
            .expect("a file has every type that it names")
    }
}

fn index(file: &'static str) -> Layouts {
    let lines = file.lines().filter_map(|line| line.split_once(' '));
    let layouts = lines.map(|(name, rest)| {
        let of_resource = rest.strip_prefix("resource ");
        Layout {
            name,
            is_resource: of_resource.is_some(),
            line: of_resource.unwrap_or(rest),
            children: OnceLock::new(),
        }
    });
    Layouts(layouts.collect())
}

/// The position of the child called `name`. Children mostly come in order, so the search starts at
/// the one that was found last.
#[inline]
pub(super) fn position(children: &[Child], name: &str, last: usize) -> Option<usize> {
    let is_it = |child: &Child| same(child.name.as_bytes(), name.as_bytes());
    let later = children[last..].iter().position(is_it);
    (later.map(|it| last + it)).or_else(|| children[..last].iter().position(is_it))
}

/// The kind and the spelling that JSON gives to a value of this type. `None` when it should be a
/// boolean or a number, and is none.
#[inline]
pub(super) fn in_json(primitive: Primitive, value: &str) -> Option<(Kind, &str)> {
    use Primitive::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
    let number = match (primitive, value.as_bytes()) {
        (Boolean, b"true" | b"false") => return Some((Kind::Bool, value)),
        (Boolean, _) => return None,
        // XML may give an integer a plus sign, which JSON cannot.
        (Integer | PositiveInt, [b'+', b'1'..=b'9', ..]) => &value[1..],
        (Decimal | Integer | PositiveInt | UnsignedInt, _) => value,
        _ => return Some((Kind::String, value)),
    };
    let is_number = Tape::parse(number).is_ok_and(|it| it.root().number() == Some(number));
    is_number.then_some((Kind::Number, number))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_that_a_file_names_is_in_it() {
        for &release in Release::ALL {
            let layouts = Layouts::of(release);
            assert!(layouts.0.len() > 400 && layouts.0.is_sorted_by_key(|it| it.name));
            assert!(layouts.0.iter().all(|it| !layouts.children(it).is_empty()));
        }
    }
}
