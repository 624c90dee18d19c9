//! Reads a tree as a resource of one release, and writes its JSON.
//!
//! It goes on past any fault of the form, so that the engine can report on the rest.

use std::ops::Range;

use super::fault::{self, Path};
use super::layout::{self, Child, Content, Layout, Layouts};
use super::narrative;
use super::reading::{Fault, Places, Reading};
use super::tree::{Attribute, Element, FHIR, Namespace, Tree, widen};
use crate::json::{Kind, Recorder};
use crate::report::quote::Quoted;
use crate::tables::Primitive;
use crate::{Issue, IssueCode, Release, limits};

impl<'s> Tree<'s> {
    /// The resource as JSON, and what else there is to know. It fails when the XML is not FHIR.
    pub fn read(&self, release: Release) -> Result<(String, Reading<'s>), Issue> {
        let (root, count) = (self.root(), self.elements.len());
        if root.namespace != Namespace::FHIR {
            let message = format!("this is not a FHIR resource: {}", self.misplaced(root));
            let issue = fault::error(
                IssueCode::ResourceType,
                &Path::root(""),
                start_tag(root),
                &message,
            );
            let hint = format!("a resource's root element has xmlns=\"{FHIR}\"");
            return Err(fault::located(issue.with_hint(&hint), self.source));
        }
        let mut reader = Reader {
            tree: self,
            release,
            layouts: Layouts::of(release),
            out: Recorder::with_capacity(self.source.len(), count + count / 2),
            places: Vec::with_capacity(count + count / 2),
            faults: Vec::new(),
            members: Vec::with_capacity(64),
        };
        let name = &root.name[..root.name.floor_char_boundary(64)];
        reader.resource(root, &Path::root(name));
        let json = reader.out.take_json();
        let reading = Reading {
            source: self.source,
            recorder: reader.out,
            places: Places(reader.places),
            faults: reader.faults,
        };
        Ok((json, reading))
    }

    #[cold]
    fn misplaced(&self, element: &Element) -> String {
        let name = Quoted(element.name);
        match self.name_of(element.namespace) {
            "" => format!("{name} is in no namespace"),
            other => format!("{name} is in the namespace {}", Quoted(other)),
        }
    }
}

struct Reader<'t, 's> {
    tree: &'t Tree<'s>,
    release: Release,
    layouts: &'static Layouts,
    out: Recorder,
    places: Vec<(u32, Range<u32>)>,
    faults: Vec<Fault>,
    /// The known children of every open element, each with its position in its parent's layout.
    members: Vec<(usize, &'t Element<'s>)>,
}

impl<'t, 's> Reader<'t, 's> {
    fn resource(&mut self, element: &'t Element<'s>, path: &Path) {
        self.mark(&element.outer);
        self.out.open(Kind::Object);
        self.out.key("resourceType");
        self.out.string(element.name);
        match self.layouts.resource(element.name) {
            Some(layout) => self.content(element, layout, path, false),
            None => {
                let (name, release) = (Quoted(element.name), self.release);
                let message = format!("{name} is not a resource type of FHIR {release}");
                self.loss(IssueCode::ResourceType, path, start_tag(element), &message);
            }
        }
        self.out.close();
    }

    /// The attributes and children of an element, as the members of the open object.
    fn content(
        &mut self,
        element: &'t Element<'s>,
        layout: &'static Layout,
        path: &Path,
        is_primitive: bool,
    ) {
        let children = self.layouts.children(layout);
        for attribute in self.tree.attributes(element) {
            if !(is_primitive && attribute.name == "value") {
                self.attribute(attribute, children, path);
            }
        }
        self.check_no_text(element, path, is_primitive);
        let first = self.members.len();
        self.gather(element, children, path);
        let (mut start, end) = (first, self.members.len());
        while start < end {
            let position = self.members[start].0;
            let alike = self.members[start..end]
                .iter()
                .take_while(|it| it.0 == position);
            let count = alike.count();
            self.member(&children[position], start..start + count, path);
            start += count;
        }
        self.members.truncate(first);
    }

    fn attribute(&mut self, attribute: &Attribute, children: &[Child], path: &Path) {
        if is_about_xml(attribute) {
            return;
        }
        let child = children.iter().find(|it| it.name == attribute.name);
        if child.is_some_and(|it| it.is_attribute) {
            self.mark(&attribute.span);
            self.out.key(attribute.name);
            return self.out.string(&attribute.value);
        }
        let name = Quoted(attribute.name);
        let message = format!("{name} is not an attribute here");
        let hint = match child {
            Some(_) => format!("write {name} as a child element"),
            None if attribute.name == "value" => "only a primitive has a `value`".to_owned(),
            None => String::new(),
        };
        let issue = fault::error(
            IssueCode::UnknownElement,
            path,
            widen(&attribute.span),
            &message,
        );
        self.report(issue.with_hint(&hint), true);
    }

    /// Adds the known children of `element` to `members`, in the layout's order.
    fn gather(&mut self, element: &'t Element<'s>, children: &[Child], path: &Path) {
        let (first, mut last, mut is_sorted) = (self.members.len(), 0, true);
        for element in self.tree.children(element) {
            let found = layout::position(children, element.name, last);
            let Some(position) = found.filter(|&it| !children[it].is_attribute) else {
                self.unknown(element, found.is_some(), path);
                continue;
            };
            // The engine checks the namespaces of a narrative.
            if !matches!(children[position].content, Content::Narrative) {
                self.check_namespace(element, path);
            }
            if children[position].rank < children[last].rank {
                self.out_of_order(element, &children[last], path);
            }
            is_sorted &= position >= last;
            last = position;
            self.members.push((position, element));
        }
        if !is_sorted {
            self.members[first..].sort_by_key(|it| it.0);
        }
    }

    /// Writes the elements at `items` in `members`, which are all occurrences of `child`.
    fn member(&mut self, child: &Child, mut items: Range<usize>, parent: &Path) {
        if !child.repeats && items.len() > 1 {
            let (name, count) = (&child.name, items.len());
            let message = format!("`{name}` may occur only once, and it occurs {count} times");
            let second = self.members[items.start + 1].1.span();
            self.loss(
                IssueCode::TooMany,
                &parent.child(name, None),
                second,
                &message,
            );
            items.end = items.start + 1;
        }
        let (tree, name) = (self.tree, &*child.name);
        match child.content {
            Content::Complex(layout) => self.items(name, child, items, parent, |this, it, path| {
                this.object(it, layout, path, false)
            }),
            Content::Resource => self.items(name, child, items, parent, Self::wrapped_resource),
            Content::Narrative => self.items(name, child, items, parent, |this, it, _| {
                this.out.string(&narrative::read(tree, it))
            }),
            Content::Primitive(primitive) => self.primitives(child, primitive, items, parent),
        }
    }

    /// JSON has the values under the element's name, and their ids and extensions under `_name`.
    fn primitives(
        &mut self,
        child: &Child,
        of_type: Primitive,
        items: Range<usize>,
        parent: &Path,
    ) {
        let (tree, members) = (self.tree, &self.members[items.clone()]);
        let has_siblings = members.iter().any(|it| needs_sibling(tree, it.1));
        if !has_siblings || members.iter().any(|it| tree.value(it.1).is_some()) {
            self.items(
                &child.name,
                child,
                items.clone(),
                parent,
                |this, it, path| this.value(it, of_type, path),
            );
        }
        if has_siblings {
            // The recorder does not note which objects have siblings, so the parser makes the tape.
            self.out.unfollowed();
            let (key, layout) = (format!("_{}", child.name), self.layouts.of_primitive());
            self.items(
                &key,
                child,
                items,
                parent,
                |this, it, path| match needs_sibling(tree, it) {
                    true => this.object(it, layout, path, true),
                    false => this.out.bare(Kind::Null, "null"),
                },
            );
        }
    }

    fn items(
        &mut self,
        key: &str,
        child: &Child,
        items: Range<usize>,
        parent: &Path,
        write: impl Fn(&mut Self, &'t Element<'s>, &Path),
    ) {
        let first = self.members[items.start].1;
        self.mark(&first.outer);
        self.out.key(key);
        if !child.repeats {
            return write(self, first, &parent.child(&child.name, None));
        }
        self.out.open(Kind::Array);
        for (index, member) in items.enumerate() {
            let element = self.members[member].1;
            self.out.item(index);
            self.mark(&element.outer);
            write(self, element, &parent.child(&child.name, Some(index)));
        }
        self.out.close();
    }

    fn object(
        &mut self,
        element: &'t Element<'s>,
        layout: &'static Layout,
        path: &Path,
        is_primitive: bool,
    ) {
        self.out.open(Kind::Object);
        self.content(element, layout, path, is_primitive);
        self.out.close();
    }

    fn value(&mut self, element: &'t Element<'s>, primitive: Primitive, path: &Path) {
        let Some(value) = self.tree.value(element) else {
            return self.out.bare(Kind::Null, "null");
        };
        // With a sibling, all else about the element is checked as that is written.
        let is_bare = element.attributes.len() == 1 && element.text.is_empty();
        if !is_bare && !needs_sibling(self.tree, element) {
            self.content(element, self.layouts.of_primitive(), path, true);
        }
        match layout::in_json(primitive, value) {
            Some((Kind::String, _)) => self.out.string(value),
            Some((kind, spelling)) => self.out.bare(kind, spelling),
            None => {
                let expected = match primitive {
                    Primitive::Boolean => "boolean: expected `true` or `false`",
                    Primitive::Decimal => "decimal: expected digits as in `-0.5`",
                    _ => "integer: expected digits as in `-12`",
                };
                let message = format!("{} is not a valid {expected}", Quoted(value));
                self.report(
                    fault::error(IssueCode::Format, path, element.span(), &message),
                    false,
                );
                self.out.string(value);
            }
        }
    }

    /// An element such as `contained`, whose one child is named after a resource's type.
    fn wrapped_resource(&mut self, wrapper: &'t Element<'s>, path: &Path) {
        for attribute in self.tree.attributes(wrapper) {
            self.attribute(attribute, &[], path);
        }
        self.check_no_text(wrapper, path, false);
        let mut resources = self.tree.children(wrapper);
        let Some(resource) = resources.next() else {
            let message = format!("`{}` must hold a resource", wrapper.name);
            self.loss(IssueCode::ResourceType, path, wrapper.span(), &message);
            self.out.open(Kind::Object);
            return self.out.close();
        };
        if let Some(second) = resources.next() {
            let message = format!(
                "each `{}` holds one resource, and nothing else",
                wrapper.name
            );
            self.loss(IssueCode::TooMany, path, start_tag(second), &message);
        }
        self.check_namespace(resource, path);
        self.resource(resource, path);
    }

    #[inline]
    fn check_namespace(&mut self, element: &Element, path: &Path) {
        if element.namespace != Namespace::FHIR {
            let message = format!("{}, expected `{FHIR}`", self.tree.misplaced(element));
            self.loss(
                IssueCode::UnknownElement,
                path,
                start_tag(element),
                &message,
            );
        }
    }

    #[inline]
    fn check_no_text(&mut self, element: &Element, path: &Path, is_primitive: bool) {
        if !element.text.is_empty() {
            let message = format!("text is not allowed inside {}", Quoted(element.name));
            let issue = fault::error(IssueCode::Shape, path, widen(&element.text), &message);
            let hint = match is_primitive {
                true => "a value goes in the attribute `value`",
                false => "remove it, or make it a comment",
            };
            self.report(issue.with_hint(hint), true);
        }
    }

    #[cold]
    fn out_of_order(&mut self, element: &Element, last: &Child, parent: &Path) {
        let (name, last) = (element.name, &last.name);
        let message = format!("`{name}` is out of order: it must come before `{last}`");
        let path = &parent.child(name, None);
        self.report(
            fault::error(IssueCode::ElementOrder, path, start_tag(element), &message),
            false,
        );
    }

    #[cold]
    fn unknown(&mut self, element: &Element, is_attribute: bool, path: &Path) {
        let name = element.name;
        let message = format!("{} is not an element here", Quoted(name));
        let issue = fault::error(
            IssueCode::UnknownElement,
            path,
            start_tag(element),
            &message,
        );
        if is_attribute {
            return self.report(
                issue.with_hint(&format!("write `{name}` as an attribute")),
                true,
            );
        }
        self.report(issue, true);
        // Given the key, the engine can suggest what was meant. These have a meaning in JSON.
        if !name.starts_with('_') && name != "resourceType" {
            self.mark(&(element.outer.start..element.inner.start));
            self.out.key(name);
            self.out.bare(Kind::Null, "null");
        }
    }

    #[cold]
    fn loss(&mut self, code: IssueCode, path: &Path, span: Range<usize>, message: &str) {
        self.report(fault::error(code, path, span, message), true);
    }

    fn report(&mut self, issue: Issue, is_loss: bool) {
        // Past the limit, one loss must still be kept, or a conversion would pass.
        let is_first_loss = is_loss && self.faults.len() == limits::ISSUES;
        if self.faults.len() < limits::ISSUES || is_first_loss {
            self.faults.push(Fault { issue, is_loss });
        }
    }

    /// Notes that the JSON from here on comes from `span`.
    #[inline]
    fn mark(&mut self, span: &Range<u32>) {
        self.places.push((self.out.len() as u32, span.clone()));
    }
}

/// Whether a primitive has an id or children, or lacks a value.
#[inline]
fn needs_sibling(tree: &Tree, element: &Element) -> bool {
    let has = |name| tree.attributes(element).iter().any(|it| it.name == name);
    element.descendants > 0 || has("id") || !has("value")
}

/// Whether an attribute declares a namespace or names a schema, and so says nothing of the resource.
#[inline]
fn is_about_xml(attribute: &Attribute) -> bool {
    match attribute.namespace {
        Namespace::DECLARATION => true,
        Namespace::SCHEMA_INSTANCE => {
            attribute.name.ends_with(":schemaLocation")
                || attribute.name.ends_with(":noNamespaceSchemaLocation")
        }
        _ => false,
    }
}

fn start_tag(element: &Element) -> Range<usize> {
    element.outer.start as usize..element.inner.start as usize
}
