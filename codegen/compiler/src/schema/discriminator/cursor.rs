//! How far a discriminator's path has been followed. It may have left the slice's own definition.

use crate::load::{TypeProfile, TypeRef};
use crate::schema::element::Lowering;
use crate::schema::tree::Node;
use crate::schema::without_version;

/// A node that the path has reached.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub lowering: Lowering,
    pub node: &'static Node,
    /// The type that `ofType()` picked.
    pub of_type: Option<&'static str>,
}

impl Cursor {
    pub fn new(lowering: Lowering, node: &'static Node) -> Cursor {
        Cursor {
            lowering,
            node,
            of_type: None,
        }
    }

    pub fn to(self, node: &'static Node) -> Cursor {
        Cursor::new(self.lowering, node)
    }

    pub fn types(self) -> Vec<&'static TypeRef> {
        let types = self.node.definition.types.iter();
        types
            .filter(|it| self.of_type.is_none_or(|code| code == it.fhir_code()))
            .collect()
    }

    /// The slice of a choice that every value here is in.
    pub fn type_slice(self) -> Option<Cursor> {
        let mut slices = self.node.slices.iter().filter(|_| self.node.is_choice());
        let slice = slices.find(|slice| match (self.types().as_slice(), slice.sole_type()) {
            ([sole], Some(sliced)) => sole.code == sliced.code,
            _ => slice.min() > 0,
        });
        slice.map(|node| Cursor { node, ..self })
    }

    /// The root of a profile that is named here.
    pub fn in_profile(self, profile: &TypeProfile) -> Option<Cursor> {
        let (tree, node) = self.lowering.profile_node(profile)?;
        Some(Cursor::new(
            Lowering {
                tree,
                ..self.lowering
            },
            node,
        ))
    }

    /// The `url` of the extension here. A profile of an extension keeps its base's.
    pub fn extension_url(self) -> Option<&'static str> {
        fn fixed_url(extension: &Node) -> Option<&str> {
            let url = &extension.child("url")?.definition;
            url.fixed.as_ref().or(url.pattern.as_ref())?.value.as_str()
        }
        let extension = self.node.sole_type().filter(|it| it.code == "Extension")?;
        fixed_url(self.node).or_else(|| {
            let [profile] = extension.profiles.as_slice() else {
                return None;
            };
            let defined = self.in_profile(profile).and_then(|it| fixed_url(it.node));
            Some(defined.unwrap_or(without_version(&profile.url)))
        })
    }
}
