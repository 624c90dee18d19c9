//! What the text of a reference says of its target.

/// A reference in one of FHIR's RESTful forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Literal<'a> {
    /// Empty when the reference is relative.
    pub base: &'a str,
    pub resource_type: &'a str,
    pub selector: Selector<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Selector<'a> {
    /// `Patient/1`, of any version.
    Id(&'a str),
    /// The query of `Patient?identifier=1`.
    Condition(&'a str),
}

impl<'a> Literal<'a> {
    pub fn parse(reference: &'a str) -> Option<Self> {
        let reference = reference.trim();
        let (path, query) = reference.split_once('?').unwrap_or((reference, ""));
        // A fragment points at something inside the resource.
        if path.starts_with("urn:") || path.contains('#') {
            return None;
        }
        let path = path.trim_end_matches('/');
        let path = match path.rsplit_once("/_history/") {
            Some((resource, version)) if !version.contains('/') => resource,
            _ => path,
        };
        let (rest, last) = split_last(path);
        let (base, before_last) = split_last(rest);
        // An id need not be a valid one, but `_search` and `$match` are none.
        let is_id = !last.is_empty() && !last.starts_with(['_', '$', '*']);
        let (base, resource_type, selector) = if is_type(before_last) && is_id {
            (base, before_last, Selector::Id(last))
        } else if is_type(last) && !query.is_empty() {
            (rest, last, Selector::Condition(query))
        } else {
            return None;
        };
        let is_host = base.ends_with(":/");
        (!is_host).then_some(Literal {
            base,
            resource_type,
            selector,
        })
    }

    /// Whether this is `wanted`, which stands for any server's resource when it is relative.
    pub fn matches(self, wanted: Literal) -> bool {
        (self.resource_type, self.selector) == (wanted.resource_type, wanted.selector)
            && (wanted.base.is_empty() || wanted.base == self.base)
    }
}

fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn is_type(segment: &str) -> bool {
    segment.starts_with(|it: char| it.is_ascii_uppercase())
        && segment.bytes().all(|it| it.is_ascii_alphabetic())
        && segment.bytes().any(|it| it.is_ascii_lowercase())
}
