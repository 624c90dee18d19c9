//! Reads the types of an element, and links to the catalog's tables.

use super::reader::Reader;
use super::syntax::{Form, each};
use crate::tables::{Catalog, Link, Structure, Target, Type, ValueSet};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

fn core_url(type_name: &str) -> &'static str {
    [CORE, type_name].concat().leak()
}

impl Reader {
    pub fn allowed_type(&self, form: &Form) -> Option<Type> {
        let (code, options) = form.split()?;
        let core = self.catalog.structure(&[CORE, code].concat());
        let link = core.map_or_else(|| Link::missing(core_url(code)), |it| Link::to(it.url, it));
        let mut allowed = Type::new(code, link);
        for option in options {
            match option.split()? {
                ("structure", [link]) => allowed.structure = self.structure_link(link)?,
                ("profiles", links) => allowed.profiles = self.structure_links(links)?,
                ("targets", forms) => allowed.targets = each(forms, &target)?,
                ("aggregation", modes) => allowed.aggregation = each(modes, &Form::text)?,
                _ => return None,
            }
        }
        Some(allowed)
    }

    pub fn structure_links(&self, forms: &[Form]) -> Option<&'static [Link<Structure>]> {
        each(forms, &|it| self.structure_link(it))
    }

    fn structure_link(&self, form: &Form) -> Option<Link<Structure>> {
        link(form, |url, version| match version {
            None => self.catalog.structure(url),
            Some(version) => (self.catalog.lineage().flat_map(|it| it.structures).copied())
                .find(|it| (it.url, it.version) == (url, version)),
        })
    }

    pub fn value_set_link(&self, form: &Form) -> Option<Link<ValueSet>> {
        link(form, |url, version| match version {
            None => self.catalog.value_set(url),
            Some(version) => (self.catalog.value_sets.iter().copied())
                .find(|it| (it.url, it.version) == (url, version)),
        })
    }
}

/// `find` is given a canonical, or a URL and the exact version.
fn link<T>(
    form: &Form,
    find: impl Fn(&str, Option<&str>) -> Option<&'static T>,
) -> Option<Link<T>> {
    let (url, how) = form.split()?;
    let table = match how {
        [] => find(url, None),
        [Form::Word("is"), url, version] => find(url.text()?, version.text()),
        [Form::Word("missing")] => return Some(Link::missing(url)),
        _ => None,
    };
    Some(Link::to(url, table?))
}

fn target(form: &Form) -> Option<Target> {
    match form.split()? {
        (type_name, []) => Some(Target::new(core_url(type_name), type_name)),
        (url, [type_name]) => Some(Target::new(url, type_name.text()?)),
        _ => None,
    }
}
