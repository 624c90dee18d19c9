//! What expressions evaluate to: collections of elements and of FHIRPath's own values.

use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use super::moment::MomentKind;
use super::quantity::Quantity;
use super::ucum::SYSTEM as UCUM;
use super::{Decimal, Focus, Moment};
use crate::json::{self, Node};
use crate::tables::{Kind, Primitive};

#[derive(Clone)]
pub(super) enum Item<'t> {
    Node(Focus<'t>),
    Boolean(bool),
    Integer(i64),
    Decimal(Decimal),
    String(Text<'t>),
    Moment(Moment),
    Quantity(Rc<Quantity>),
    /// What `type()` gives.
    Type {
        namespace: &'static str,
        name: &'t str,
    },
}

/// A string that is cheap to clone.
#[derive(Clone)]
pub(super) enum Text<'t> {
    Borrowed(&'t str),
    Built(Rc<str>),
}

/// A collection. It allocates from its second item on.
#[derive(Clone, Default)]
pub(super) enum Items<'t> {
    #[default]
    Empty,
    One(Item<'t>),
    Many(Vec<Item<'t>>),
}

impl<'t> Item<'t> {
    pub fn borrowed(text: &'t str) -> Self {
        Item::String(Text::Borrowed(text))
    }

    pub fn built(text: &str) -> Self {
        Item::String(Text::Built(text.into()))
    }

    pub fn as_focus(&self) -> Option<Focus<'t>> {
        match self {
            Item::Node(focus) => Some(*focus),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Item::Boolean(value) => Some(*value),
            Item::Node(focus) => focus.value?.as_bool(),
            _ => None,
        }
    }

    /// The text of a string, or of any element that JSON spells as one.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Item::String(text) => Some(text),
            Item::Node(focus) => focus.value?.as_str(),
            _ => None,
        }
    }

    pub fn as_decimal(&self) -> Option<Decimal> {
        match *self {
            Item::Integer(value) => Some(value.into()),
            Item::Decimal(value) => Some(value),
            _ => None,
        }
    }

    /// The FHIRPath value of a primitive or a quantity. Any other item is its own value.
    pub fn value(&self) -> Item<'t> {
        let value = self.as_focus().and_then(value_of);
        value.unwrap_or_else(|| self.clone())
    }

    /// The bytes that reading its value goes through.
    pub fn size(&self) -> usize {
        match self {
            Item::String(text) => text.len(),
            Item::Node(focus) => focus.value.and_then(Node::scalar).map_or(0, str::len),
            _ => 0,
        }
    }

    pub fn type_name(&self) -> &'t str {
        match self {
            Item::Node(focus) => focus.type_name(),
            Item::Boolean(_) => "Boolean",
            Item::Integer(_) => "Integer",
            Item::Decimal(_) => "Decimal",
            Item::String(_) => "String",
            Item::Moment(moment) => match moment.kind {
                MomentKind::Date => "Date",
                MomentKind::DateTime => "DateTime",
                MomentKind::Time => "Time",
            },
            Item::Quantity(_) => "Quantity",
            Item::Type { .. } => "TypeInfo",
        }
    }
}

fn value_of(focus: Focus<'_>) -> Option<Item<'_>> {
    let node = focus.value?;
    let primitive = match focus.structure.map(|it| it.kind) {
        Some(Kind::Primitive(primitive)) => Some(primitive),
        _ => None,
    };
    let text = node.scalar().unwrap_or_default();
    match (node.kind(), primitive) {
        (json::Kind::Bool, _) => node.as_bool().map(Item::Boolean),
        (json::Kind::Number, Some(Primitive::Decimal)) => Decimal::parse(text).map(Item::Decimal),
        (json::Kind::Number, _) | (json::Kind::String, Some(Primitive::Integer64)) => {
            let integer = text.parse().ok().map(Item::Integer);
            integer.or_else(|| Decimal::parse(text).map(Item::Decimal))
        }
        (json::Kind::String, Some(Primitive::Date)) => Moment::parse(text).map(Item::Moment),
        (json::Kind::String, Some(Primitive::DateTime | Primitive::Instant)) => {
            Moment::parse(text).map(|it| Item::Moment(it.into_date_time()))
        }
        (json::Kind::String, Some(Primitive::Time)) => Moment::parse_time(text).map(Item::Moment),
        (json::Kind::String, _) => Some(Item::borrowed(text)),
        (json::Kind::Object, _) if focus.structure?.is_a("Quantity") => {
            let text = |key| node.get(key).and_then(Node::as_str);
            let value = Decimal::parse(node.get("value")?.number()?)?;
            let unit = text("code").or(text("unit")).unwrap_or("1");
            let system = text("code").and(text("system")).unwrap_or_default();
            let quantity = Quantity {
                is_coded: !system.is_empty(),
                is_foreign: !system.is_empty() && system != UCUM,
                ..Quantity::new(value, unit)
            };
            Some(quantity.into())
        }
        _ => None,
    }
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Item::Node(focus) => {
                let text = focus.value.map(|it| it.scalar().unwrap_or(it.raw()));
                f.write_str(text.unwrap_or_default())
            }
            Item::Boolean(value) => value.fmt(f),
            Item::Integer(value) => value.fmt(f),
            Item::Decimal(value) => value.fmt(f),
            Item::String(text) => f.write_str(text),
            Item::Moment(moment) => moment.fmt(f),
            Item::Quantity(quantity) => quantity.fmt(f),
            Item::Type { namespace, name } => write!(f, "{namespace}.{name}"),
        }
    }
}

impl From<Quantity> for Item<'_> {
    fn from(quantity: Quantity) -> Self {
        Item::Quantity(Rc::new(quantity))
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Text::Borrowed(text) => text,
            Text::Built(text) => text,
        }
    }
}

impl<'t> Items<'t> {
    pub fn push(&mut self, item: Item<'t>) {
        match self {
            Items::Empty => *self = Items::One(item),
            Items::One(first) => *self = Items::Many(vec![first.clone(), item]),
            Items::Many(items) => items.push(item),
        }
    }
}

impl<'t> Deref for Items<'t> {
    type Target = [Item<'t>];

    fn deref(&self) -> &[Item<'t>] {
        match self {
            Items::Empty => &[],
            Items::One(item) => std::slice::from_ref(item),
            Items::Many(items) => items,
        }
    }
}

impl<'t> From<Option<Item<'t>>> for Items<'t> {
    fn from(item: Option<Item<'t>>) -> Self {
        item.map_or(Items::Empty, Items::One)
    }
}

impl From<bool> for Items<'_> {
    fn from(value: bool) -> Self {
        Items::One(Item::Boolean(value))
    }
}

impl From<Option<bool>> for Items<'_> {
    fn from(value: Option<bool>) -> Self {
        value.map(Item::Boolean).into()
    }
}
