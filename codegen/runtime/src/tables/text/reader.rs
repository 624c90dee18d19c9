//! Reads the lists at the top of the text, and keeps their labels.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::expression::{expression, invariant};
use super::syntax::{self, Form, each, leak};
use crate::tables::{Content, Context, Element, Invariant, Link, StaticCatalog, Type};

type Labels = HashMap<&'static str, Labelled>;

#[derive(Clone, Copy)]
pub(super) enum Labelled {
    Element(&'static Element),
    Invariant(&'static Invariant),
    Types(&'static [Type]),
}

pub(super) struct Reader {
    pub catalog: &'static StaticCatalog,
    labels: Labels,
    /// All the labels, once the text is read.
    all_labels: &'static OnceLock<Labels>,
}

impl Reader {
    /// The content of each structure.
    #[cold]
    pub fn read(mut text: &'static str, catalog: &'static StaticCatalog) -> Option<Vec<Content>> {
        let mut reader = Reader {
            catalog,
            labels: Labels::new(),
            all_labels: leak(OnceLock::new()),
        };
        let mut contents = Vec::new();
        while let Some(form) = syntax::next(&mut text) {
            let (kind, [first, rest @ ..]) = form.split()? else {
                return None;
            };
            let label = first.text()?;
            let name = label.rsplit_once('~').map_or(label, |it| it.0);
            let labelled = match kind {
                "element" => Labelled::Element(leak(reader.element(name, rest)?)),
                "invariant" => Labelled::Invariant(leak(invariant(name, rest)?)),
                "types" => Labelled::Types(each(rest, &|it| reader.allowed_type(it))?),
                "structure" => {
                    contents.push(content(reader.labelled_element(first)?, rest)?);
                    continue;
                }
                _ => return None,
            };
            reader.labels.insert(label, labelled);
        }
        reader.all_labels.set(reader.labels).ok()?;
        text.is_empty().then_some(contents)
    }

    pub fn labelled(&self, label: &Form) -> Option<Labelled> {
        self.labels.get(label.text()?).copied()
    }

    pub fn labelled_element(&self, label: &Form) -> Option<&'static Element> {
        match self.labelled(label)? {
            Labelled::Element(element) => Some(element),
            _ => None,
        }
    }

    /// A link to an element that may come later, or contain the one that has the link.
    pub fn element_link(&self, url: &'static str, label: &'static str) -> Link<Element> {
        let labels = self.all_labels;
        Link::deferred(url, move || match labels.get()?.get(label)? {
            Labelled::Element(element) => Some(*element),
            _ => None,
        })
    }
}

fn content(root: &'static Element, forms: &[Form]) -> Option<Content> {
    let context = |form: &Form| match form.split()? {
        ("Element", [id]) => id.text().map(Context::Element),
        ("Extension", [url]) => url.text().map(Context::Extension),
        ("FhirPath", [path]) => expression(path).map(Context::FhirPath),
        _ => None,
    };
    let mut content = Content::new(root, &[], &[]);
    for form in forms {
        match form.split()? {
            ("contexts", forms) => content.contexts = each(forms, &context)?,
            ("conditions", forms) => content.context_invariants = each(forms, &expression)?,
            _ => return None,
        }
    }
    Some(content)
}
