//! Writes a resource's JSON as XML. It refuses what would not read back the same.

use super::escape::{find_forbidden, write_attribute};
use super::fault::{self, Path};
use super::layout::{self, Child, Content, Layout, Layouts};
use super::narrative;
use super::tree::FHIR;
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::Primitive;
use crate::{Issue, IssueCode, Release};

/// The white space between elements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    None,
    /// An element a line, with two spaces for each level.
    Indented,
}

/// The resource as XML without a declaration, or the first thing in it that XML has no place for.
pub fn write(resource: Node, release: Release, spacing: Spacing) -> Result<String, Issue> {
    let mut writer = Writer {
        out: String::with_capacity(resource.span().len() * 2),
        release,
        layouts: Layouts::of(release),
        spacing,
        depth: 0,
    };
    let name = resource.get("resourceType").and_then(Node::as_str);
    let name = name.filter(|it| writer.layouts.resource(it).is_some());
    match writer.resource(resource, &Path::root(name.unwrap_or_default())) {
        Ok(()) => Ok(writer.out),
        Err(issue) => Err(fault::located(issue, resource.source())),
    }
}

struct Writer {
    out: String,
    release: Release,
    layouts: &'static Layouts,
    spacing: Spacing,
    depth: usize,
}

/// What an object has for one child, or one item of that.
#[derive(Clone, Copy, Default)]
struct Pair<'t> {
    value: Option<Node<'t>>,
    /// The id and the extensions of a primitive.
    sibling: Option<Node<'t>>,
}

type Members<'t> = Vec<(&'static Child, Pair<'t>)>;

impl Writer {
    fn resource(&mut self, node: Node, path: &Path) -> Result<(), Issue> {
        let refuse = |at, message: &str| refusal(IssueCode::ResourceType, at, path, message);
        let name = node
            .get("resourceType")
            .filter(|it| it.kind() == Kind::String);
        let name = name.ok_or_else(|| {
            refuse(
                node,
                "this is not a resource: it has no `resourceType` string",
            )
        })?;
        let (text, release) = (name.as_str().unwrap_or_default(), self.release);
        let layout = self.layouts.resource(text).ok_or_else(|| {
            refuse(
                name,
                &format!("{} is not a resource type of FHIR {release}", Quoted(text)),
            )
        })?;
        let members = self.members(node.values().filter(|it| *it != name), layout, path)?;
        self.open(text);
        if self.depth == 0 {
            write_attribute(&mut self.out, "xmlns", FHIR);
        }
        self.finish(text, &members, None, path)
    }

    /// Pairs each value with its sibling, in the layout's order.
    fn members<'t>(
        &self,
        nodes: impl Iterator<Item = Node<'t>>,
        layout: &'static Layout,
        path: &Path,
    ) -> Result<Members<'t>, Issue> {
        let (children, mut members) = (self.layouts.children(layout), Members::new());
        for node in nodes {
            let (key, of_sibling) = (node.key(), node.key().strip_prefix('_'));
            let refuse = |code, why| {
                fault::error(
                    code,
                    path,
                    node.key_span(),
                    &format!("{} {why}", Quoted(key)),
                )
            };
            let takes_sibling =
                |it: &Child| matches!(it.content, Content::Primitive(_)) && !it.is_attribute;
            let child = (children
                .iter()
                .find(|it| it.name == of_sibling.unwrap_or(key)))
            .filter(|it| of_sibling.is_none() || takes_sibling(it))
            .ok_or_else(|| refuse(IssueCode::UnknownElement, "is not an element here"))?;
            let known = members.iter().position(|it| std::ptr::eq(it.0, child));
            let index = known.unwrap_or_else(|| {
                members.push((child, Pair::default()));
                members.len() - 1
            });
            let Pair { value, sibling } = &mut members[index].1;
            let slot = if of_sibling.is_some() { sibling } else { value };
            if slot.replace(node).is_some() {
                return Err(refuse(IssueCode::RepeatedKey, "is given more than once"));
            }
        }
        members.sort_by_key(|it| it.0.rank);
        Ok(members)
    }

    /// Writes all of an element that follows its name.
    fn finish(
        &mut self,
        name: &str,
        members: &Members,
        value: Option<&str>,
        path: &Path,
    ) -> Result<(), Issue> {
        for (child, pair) in members.iter().filter(|it| it.0.is_attribute) {
            let path = &path.child(&child.name, None);
            if let Some(node) = pair.value {
                write_attribute(
                    &mut self.out,
                    &child.name,
                    text(node, Primitive::String, path)?,
                );
            }
        }
        if let Some(value) = value {
            write_attribute(&mut self.out, "value", value);
        }
        let mut elements = members.iter().filter(|it| !it.0.is_attribute).peekable();
        if elements.peek().is_none() {
            self.out.push_str("/>");
            return Ok(());
        }
        self.enclose(name, |this| {
            elements.try_for_each(|&(child, pair)| this.member(child, pair, path))
        })
    }

    fn member(&mut self, child: &Child, pair: Pair, parent: &Path) -> Result<(), Issue> {
        let path = &parent.child(&child.name, None);
        let nodes = || pair.value.into_iter().chain(pair.sibling);
        let count = nodes().map(Node::len).max().unwrap_or(0);
        for node in nodes() {
            let message = match (node.kind(), child.repeats) {
                (Kind::Null, _) => "`null` is not a value",
                (Kind::Array, false) => "found an array, expected a single value",
                (Kind::Array, true) if node.is_empty() => "an array must not be empty",
                (Kind::Array, true) if node.len() < count => {
                    "the values and their `_field` sibling differ in length"
                }
                (Kind::Array, true) | (_, false) => continue,
                (_, true) => "found a single value, expected an array",
            };
            return Err(refusal(IssueCode::Shape, node, path, message));
        }
        if !child.repeats {
            return self.item(child, pair, path);
        }
        let [mut values, mut siblings] =
            [pair.value, pair.sibling].map(|it| it.into_iter().flat_map(Node::items));
        for index in 0..count {
            let path = &parent.child(&child.name, Some(index));
            let items = [values.next(), siblings.next()];
            let [value, sibling] = items.map(|it| it.filter(|it| !it.is_null()));
            if let (None, Some(null)) = (value.or(sibling), items[0].or(items[1])) {
                return Err(refusal(
                    IssueCode::Shape,
                    null,
                    path,
                    "`null` is not a value",
                ));
            }
            self.item(child, Pair { value, sibling }, path)?;
        }
        Ok(())
    }

    fn item(&mut self, child: &Child, pair: Pair, path: &Path) -> Result<(), Issue> {
        let name = &*child.name;
        let (object, layout, value) = match (child.content, pair.value) {
            (Content::Complex(layout), object) => (object, layout, None),
            (Content::Primitive(primitive), Some(value)) => {
                if let Some(sibling) = pair
                    .sibling
                    .filter(|it| it.kind() == Kind::Object && it.is_empty())
                {
                    return Err(refusal(
                        IssueCode::Empty,
                        sibling,
                        path,
                        "an object must not be empty",
                    ));
                }
                let value = text(value, primitive, path)?;
                (pair.sibling, self.layouts.of_primitive(), Some(value))
            }
            (Content::Resource, Some(resource)) => {
                self.open(name);
                return self.enclose(name, |this| this.resource(resource, path));
            }
            (Content::Narrative, Some(div)) => {
                self.new_line();
                return narrative::write(&mut self.out, text(div, Primitive::Xhtml, path)?)
                    .map_err(|why| refusal(IssueCode::Narrative, div, path, &why));
            }
            (_, None) => (pair.sibling, self.layouts.of_primitive(), None),
        };
        if let Some(other) = object.filter(|it| it.kind() != Kind::Object) {
            let message = format!("found {}, expected an object", other.kind().described());
            return Err(refusal(IssueCode::Shape, other, path, &message));
        }
        let members = self.members(object.into_iter().flat_map(Node::values), layout, path)?;
        self.open(name);
        self.finish(name, &members, value, path)
    }

    fn open(&mut self, name: &str) {
        self.new_line();
        self.out.extend(["<", name]);
    }

    /// Ends the start tag, and writes the children and the end tag.
    fn enclose(
        &mut self,
        name: &str,
        children: impl FnOnce(&mut Self) -> Result<(), Issue>,
    ) -> Result<(), Issue> {
        self.out.push('>');
        self.depth += 1;
        children(self)?;
        self.depth -= 1;
        self.new_line();
        self.out.extend(["</", name, ">"]);
        Ok(())
    }

    fn new_line(&mut self) {
        if self.spacing == Spacing::Indented && !self.out.is_empty() {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.depth));
        }
    }
}

/// The text of a primitive. XML does not tell `"1"` from `1`, so the JSON must be of the kind that
/// the text would be read as.
fn text<'t>(node: Node<'t>, primitive: Primitive, path: &Path) -> Result<&'t str, Issue> {
    let kind_of = |text| layout::in_json(primitive, text).map_or(Kind::String, |it| it.0);
    let Some(text) = node.scalar().filter(|it| kind_of(it) == node.kind()) else {
        let expected = [kind_of("true"), kind_of("1")]
            .into_iter()
            .find(|it| *it != Kind::String);
        let (found, expected) = (node.kind(), expected.unwrap_or(Kind::String));
        let message = format!(
            "found {}, expected {}",
            found.described(),
            expected.described()
        );
        return Err(refusal(IssueCode::Shape, node, path, &message));
    };
    match find_forbidden(text) {
        Some((_, character)) => {
            let message = format!("XML cannot hold the character U+{:04X}", character as u32);
            Err(refusal(IssueCode::Format, node, path, &message))
        }
        None => Ok(text),
    }
}

#[cold]
fn refusal(code: IssueCode, node: Node, path: &Path, message: &str) -> Issue {
    fault::error(code, path, node.span(), message)
}
