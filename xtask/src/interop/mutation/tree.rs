//! JSON that can be made wrong: unlike `serde_json::Value`, an object may repeat a key.

use std::fmt::{self, Display, Write};

use serde_json::Value;

#[derive(Clone)]
pub enum Json {
    Scalar(Value),
    Array(Vec<Child>),
    Object(Vec<Child>),
}

/// A member of an object, or an item of an array, which has its array's key.
#[derive(Clone)]
pub struct Child {
    pub key: String,
    pub value: Json,
}

/// Where a child is: the indices that lead to its parent, and its own.
#[derive(Clone)]
pub struct Address {
    pub parent: Vec<usize>,
    pub index: usize,
    /// The way there for people, as in `.agent[1].who`.
    pub path: String,
    pub is_item: bool,
}

impl Address {
    /// The indices that lead to the child itself.
    pub fn route(&self) -> Vec<usize> {
        [&self.parent[..], &[self.index]].concat()
    }
}

impl Json {
    pub fn new(value: Value, key: &str) -> Self {
        let child = |key: &str, value| Child {
            key: key.to_owned(),
            value: Self::new(value, key),
        };
        match value {
            Value::Array(items) => {
                Self::Array(items.into_iter().map(|item| child(key, item)).collect())
            }
            Value::Object(members) => Self::Object(
                members
                    .into_iter()
                    .map(|(key, value)| child(&key, value))
                    .collect(),
            ),
            scalar => Self::Scalar(scalar),
        }
    }

    /// Every child at any depth, with its place.
    pub fn descendants(&self) -> Vec<(Address, &Child)> {
        let mut found = Vec::new();
        self.collect(&[], "", &mut found);
        found
    }

    fn collect<'a>(&'a self, route: &[usize], path: &str, found: &mut Vec<(Address, &'a Child)>) {
        let (Self::Array(children) | Self::Object(children)) = self else {
            return;
        };
        let is_item = matches!(self, Self::Array(_));
        for (index, child) in children.iter().enumerate() {
            let path = if is_item {
                format!("{path}[{index}]")
            } else {
                format!("{path}.{}", child.key)
            };
            let place = Address {
                parent: route.to_vec(),
                index,
                path,
                is_item,
            };
            child.value.collect(&place.route(), &place.path, found);
            found.push((place, child));
        }
    }

    /// The children of the array or object at the end of a route.
    pub fn children_at(&mut self, route: &[usize]) -> Option<&mut Vec<Child>> {
        let (Self::Array(children) | Self::Object(children)) = self else {
            return None;
        };
        match route.split_first() {
            Some((&index, rest)) => children.get_mut(index)?.value.children_at(rest),
            None => Some(children),
        }
    }
}

impl Display for Json {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, children, close) = match self {
            Self::Scalar(scalar) => return scalar.fmt(out),
            Self::Array(items) => ('[', items, ']'),
            Self::Object(members) => ('{', members, '}'),
        };
        out.write_char(open)?;
        for (index, Child { key, value }) in children.iter().enumerate() {
            if index > 0 {
                out.write_char(',')?;
            }
            if matches!(self, Self::Object(_)) {
                write!(out, "{}:", Value::from(key.as_str()))?;
            }
            value.fmt(out)?;
        }
        out.write_char(close)
    }
}
