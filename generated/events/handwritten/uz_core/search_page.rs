//! One page of a search's results, read entry by entry so that a bad one loses no other.

use fhir_profilegen_types::__json::{self as json, Kind, Node, Tape};
use fhir_profilegen_types::{Issue, IssueCode, Release, Report, Severity};

use super::{AnyResource, Profile, UzCoreAuditEvent};

/// A `searchset` Bundle of audit events.
///
/// ```
/// use fhir_audit_events::uz_core::SearchPage;
///
/// let page = SearchPage::from_json(br#"{
///     "resourceType": "Bundle",
///     "type": "searchset",
///     "link": [{"relation": "next", "url": "https://dhp.test/fhir/AuditEvent?page=2"}],
///     "entry": [{"resource": {"resourceType": "AuditEvent"}}]
/// }"#)?;
/// for found in page.matches() {
///     match found {
///         Ok(event) => println!("{}", event.recorded()),
///         Err(report) => eprintln!("{report}"),
///     }
/// }
/// assert_eq!(page.next_url(), Some("https://dhp.test/fhir/AuditEvent?page=2"));
/// # Ok::<(), fhir_audit_events::Report>(())
/// ```
#[derive(Clone, Debug)]
pub struct SearchPage {
    matches: Vec<Result<UzCoreAuditEvent, Report>>,
    other_resources: Vec<AnyResource>,
    next_url: Option<String>,
}

impl SearchPage {
    /// Reads a Bundle, and validates each event in it against the profile. Of the Bundle itself it
    /// checks only what it reads.
    ///
    /// # Errors
    ///
    /// When it is not a `searchset` Bundle, or its `entry` or `link` is so malformed that events or
    /// pages would go missing. A bad entry is an error in [`matches`](Self::matches) instead.
    #[inline]
    pub fn from_json(json: &[u8]) -> Result<Self, Report> {
        let malformed = |error| Report::malformed(Release::R5, &error);
        let text = json::decode(json).map_err(malformed)?;
        let tape = Tape::parse(&text).map_err(malformed)?;
        let bundle = tape.root();
        expect(bundle, "resourceType", "Bundle", IssueCode::ResourceType)?;
        expect(bundle, "type", "searchset", IssueCode::Fixed)?;
        let mut page = SearchPage {
            matches: Vec::new(),
            other_resources: Vec::new(),
            next_url: next_url(bundle)?,
        };
        for (index, entry) in items(bundle, "entry")?.enumerate() {
            page.add(index, entry);
        }
        Ok(page)
    }

    /// The results in their order: each an event, or the report on why it is not one. A report's
    /// paths and lines count from the start of that entry's resource.
    pub fn matches(&self) -> &[Result<UzCoreAuditEvent, Report>] {
        &self.matches
    }

    /// Takes the [matches](Self::matches).
    pub fn into_matches(self) -> Vec<Result<UzCoreAuditEvent, Report>> {
        self.matches
    }

    /// The entries that are not results, unchecked: included resources, and OperationOutcomes in
    /// which the server comments on the search.
    pub fn other_resources(&self) -> &[AnyResource] {
        &self.other_resources
    }

    /// The URL of the next page, as the server gave it. Check its host before you send it a token.
    pub fn next_url(&self) -> Option<&str> {
        self.next_url.as_deref()
    }

    #[inline]
    fn add(&mut self, index: usize, entry: Node) {
        let Some(resource) = entry.get("resource") else {
            let (path, message) = (format!("Bundle.entry[{index}]"), "it has no `resource`");
            return (self.matches).push(Err(error(IssueCode::Required, &path, message)));
        };
        let json = resource.raw().as_bytes();
        let mode = entry
            .get("search")
            .and_then(|search| string(search, "mode"));
        let is_other = matches!(mode, Some("include" | "outcome"))
            || string(resource, "resourceType") == Some("OperationOutcome");
        if is_other && let Ok(other) = AnyResource::from_json(json) {
            self.other_resources.push(other);
        } else {
            self.matches.push(UzCoreAuditEvent::from_json(json));
        }
    }
}

fn next_url(bundle: Node) -> Result<Option<String>, Report> {
    for (index, link) in items(bundle, "link")?.enumerate() {
        match (string(link, "relation"), string(link, "url")) {
            (Some("next"), Some(url)) if !url.is_empty() => return Ok(Some(url.into())),
            (Some("next") | None, _) => {
                let (path, message) = (
                    format!("Bundle.link[{index}]"),
                    "it needs a `relation` and a `url`",
                );
                return Err(error(IssueCode::Required, &path, message));
            }
            (Some(_), _) => {}
        }
    }
    Ok(None)
}

fn string<'t>(object: Node<'t>, key: &str) -> Option<&'t str> {
    object.get(key)?.as_str()
}

fn expect(bundle: Node, key: &str, expected: &str, code: IssueCode) -> Result<(), Report> {
    let found = match string(bundle, key) {
        Some(found) if found == expected => return Ok(()),
        Some(found) => format!("{:?}", found.chars().take(64).collect::<String>()),
        None => "none".into(),
    };
    let message = format!("expected the `{key}` \"{expected}\", found {found}");
    Err(error(code, "Bundle", &message))
}

/// The items of the Bundle's array `key`, if it has that key.
fn items<'t>(bundle: Node<'t>, key: &str) -> Result<impl Iterator<Item = Node<'t>>, Report> {
    let mut values = bundle.values().filter(|value| value.has_key(key));
    let (code, message) = match (values.next(), values.next()) {
        (_, Some(_)) => (IssueCode::RepeatedKey, "the key is repeated"),
        (Some(value), _) if value.kind() != Kind::Array => (IssueCode::Shape, "expected an array"),
        (array, _) => return Ok(array.into_iter().flat_map(Node::items)),
    };
    Err(error(code, &format!("Bundle.{key}"), message))
}

fn error(code: IssueCode, path: &str, message: &str) -> Report {
    let issue = Issue::new(Severity::Error, code, path, message);
    Report::new(Release::R5, Vec::new(), vec![issue])
}
