//! Tells the interaction from a method and a URL, by the forms of FHIR's RESTful API.

use std::borrow::Cow;

use fhir_audit_events::interaction::Kind;
use percent_encoding::percent_decode_str;

use super::compartment::ResourceType;

/// No form has more segments than `Type/id/_history/version/$operation`.
const LONGEST_FORM: usize = 5;

/// What a request's method and URL say.
pub(super) struct Route<'a> {
    /// `None` when they fit no form. A POST to the base is told by its body.
    pub kind: Option<Kind>,
    pub is_base: bool,
    /// The type that is acted on or searched.
    pub resource_type: Option<Cow<'a, str>>,
    /// `Type/id`, with the version if the path has one.
    pub instance: Option<String>,
    /// The `Type/id` whose compartment is searched.
    pub compartment: Option<String>,
    /// What follows the `?`.
    pub parameters: &'a str,
}

impl<'a> Route<'a> {
    /// `url` may be relative. It need not be under `base`: a proxy or a nested router may have
    /// changed the start of the path.
    pub fn of(method: &str, url: &'a str, base: &'a str) -> Self {
        let (path, parameters) = url.split_once('?').unwrap_or((url, ""));
        let all = segments(path);
        let base = segments(base);
        let path = all.strip_prefix(&*base).unwrap_or(&all);

        let tails = (path.len().saturating_sub(LONGEST_FORM)..path.len()).map(|at| &path[at..]);
        let mut known = tails.filter(|tail| {
            let first = &*tail[0];
            ResourceType::named(first).is_some()
                || first.starts_with(['_', '$'])
                || first == "metadata"
        });
        let route = known
            .find_map(|tail| Self::below_base(method, tail))
            // The base itself, or a type of the server's own.
            .or_else(|| Self::below_base(method, path));
        let route = route.unwrap_or_else(|| {
            // Only FHIR's own parameters suggest that this is the base under another name.
            let has_fhir_parameter = parameters.split('&').any(|it| it.starts_with('_'));
            Self::new((is_get(method) && has_fhir_parameter).then_some(Kind::Search))
        });
        Self {
            parameters,
            ..route
        }
    }

    fn new(kind: Option<Kind>) -> Self {
        Self {
            kind,
            is_base: false,
            resource_type: None,
            instance: None,
            compartment: None,
            parameters: "",
        }
    }

    fn below_base(method: &str, path: &[Cow<'a, str>]) -> Option<Self> {
        let words: Vec<&str> = path.iter().map(|it| &**it).collect();
        let (target, action) = match words.split_last() {
            Some((&last, target)) if is_action(last) => (target, Some(last)),
            _ => (&*words, None),
        };
        let kind = match (action, method) {
            (Some("_search"), _) => Some(Kind::Search),
            (Some("_history"), "DELETE") => Some(Kind::Delete),
            (Some("_history"), _) => Some(Kind::History),
            (Some(_), _) => Some(Kind::Operation),
            (None, "PUT") => Some(Kind::Update),
            (None, "PATCH") => Some(Kind::Patch),
            (None, "DELETE") => Some(Kind::Delete),
            (None, _) => None,
        };
        let or_get = |read| kind.or(is_get(method).then_some(read));
        let typed = |kind, type_index: usize| Self {
            resource_type: Some(path[type_index].clone()),
            ..Self::new(kind)
        };
        let instance = |kind| Self {
            instance: Some(target.join("/")),
            ..typed(kind, 0)
        };
        let search_in = |route| Self {
            compartment: Some(target[..2].join("/")),
            ..route
        };
        let is_search = or_get(Kind::Search) == Some(Kind::Search);
        Some(match *target {
            [] => Self {
                is_base: true,
                ..Self::new(or_get(Kind::Search))
            },
            ["metadata"] if action.is_none() && is_get(method) => {
                Self::new(Some(Kind::Capabilities))
            }
            [name, ..] if !is_type_name(name) => return None,
            [_] if action.is_none() && method == "POST" => typed(Some(Kind::Create), 0),
            [_] => typed(or_get(Kind::Search), 0),
            [_, _] if kind == Some(Kind::Search) => search_in(Self::new(kind)),
            [_, _] => instance(or_get(Kind::Read)),
            [_, _, "_history", _] => instance(or_get(Kind::Vread)),
            [_, _, "*"] if is_search => search_in(Self::new(Some(Kind::Search))),
            [_, _, name] if is_search && is_type_name(name) => {
                search_in(typed(Some(Kind::Search), 2))
            }
            _ => return None,
        })
    }
}

/// The decoded segments of a URL's path, as the most lenient server would read them.
fn segments(url: &str) -> Vec<Cow<'_, str>> {
    let path = match url.split_once('/') {
        Some((scheme, rest)) if scheme.ends_with(':') && rest.starts_with('/') => {
            rest[1..].split_once('/').unwrap_or_default().1
        }
        _ => url,
    };
    let mut segments = Vec::new();
    for segment in path.split('/') {
        // Servlet containers ignore what follows a semicolon.
        let segment = segment.split_once(';').map_or(segment, |it| it.0);
        let segment = percent_decode_str(segment).decode_utf8_lossy();
        match &*segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments
}

fn is_action(segment: &str) -> bool {
    matches!(segment, "_search" | "_history") || segment.starts_with('$')
}

fn is_get(method: &str) -> bool {
    matches!(method, "GET" | "HEAD")
}

fn is_type_name(segment: &str) -> bool {
    segment.starts_with(|first: char| first.is_ascii_uppercase())
        && segment.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// The `Type/id` and the version at the end of a reference or a `Location`.
pub(super) fn split_reference(url: &str) -> Option<(&str, Option<&str>)> {
    let url = url.split_once('?').map_or(url, |it| it.0);
    // Looking for one character is much quicker, and few references have this one.
    let versioned = url.contains('_').then(|| url.split_once("/_history/"));
    let (url, version) = match versioned.flatten() {
        Some((url, version)) => (url, Some(version.trim_end_matches('/'))),
        None => (url, None),
    };
    let (path, id) = url.rsplit_once('/')?;
    let start = path.rfind('/').map_or(0, |slash| slash + 1);
    (is_type_name(&path[start..]) && !id.is_empty()).then_some((&url[start..], version))
}
