//! Tells FHIR from other XML by the first tag, even in a file that is broken or cut short.

use super::tree::FHIR;

/// The root element of an XML text.
#[derive(Debug, PartialEq)]
pub struct Root {
    /// Without its prefix.
    pub name: String,
    pub namespace: String,
}

impl Root {
    /// The root of the text that starts with `head`, in any encoding that is read.
    pub fn of(head: &[u8]) -> Option<Root> {
        let ascii = head.iter().filter(|it| matches!(it, 1..0x80));
        let ascii: String = ascii.map(|&it| char::from(it)).collect();
        let mut rest = ascii.split_once('<')?.1;
        while rest.starts_with(['?', '!']) {
            if rest.starts_with("!--") {
                rest = rest.split_once("-->")?.1;
            }
            rest = rest.split_once('<')?.1;
        }
        let tag = rest.split('>').next()?;
        let mut words = tag
            .split([' ', '\t', '\r', '\n', '=', '"', '\''])
            .filter(|it| !it.is_empty());
        let name = words.next()?.trim_end_matches('/');
        let (declaration, name) = match name.split_once(':') {
            Some((prefix, name)) => (format!("xmlns:{prefix}"), name),
            None => ("xmlns".to_owned(), name),
        };
        let namespace = words.skip_while(|it| *it != declaration).nth(1);
        Some(Root {
            name: name.into(),
            namespace: namespace.unwrap_or_default().into(),
        })
    }

    pub fn is_fhir(&self) -> bool {
        self.namespace == FHIR
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_root_behind_whatever_may_come_first() {
        for (head, name, is_fhir) in [
            ("<List xmlns='http://hl7.org/fhir'/>", "List", true),
            (
                "<?xml version='1.0'?><!-- <a> --><f:List\nxmlns:f = \"http://hl7.org/fhir\"",
                "List",
                true,
            ),
            (
                "<!DOCTYPE x [<!ENTITY a 'b'>]><List xmlns='http://hl7.org/fhir'>",
                "List",
                true,
            ),
            (
                "<xs:schema xmlns='http://hl7.org/fhir' xmlns:xs='urn:xs'>",
                "schema",
                false,
            ),
            (
                "<project><List xmlns='http://hl7.org/fhir'/>",
                "project",
                false,
            ),
        ] {
            let root = Root::of(head.as_bytes()).unwrap();
            assert_eq!((&*root.name, root.is_fhir()), (name, is_fhir), "{head}");
        }
        assert_eq!(Root::of(b"<!-- <List>"), None);
    }
}
