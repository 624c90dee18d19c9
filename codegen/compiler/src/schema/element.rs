//! Lowers one node of a tree to the table of an element.

use fhir_profilegen_definitions::corrections;
use fhir_profilegen_runtime::tables::{
    Binding, Catalog, Element, Expression, Invariant, Link, Strength, Target, Term, Type,
};

use super::catalog::is_abstract_resource;
use super::inherit::is_same_rule;
use super::literal::typed_literal;
use super::tree::{Node, Tree};
use super::{CORE, Schema, address, leak, leak_all, type_url, without_version};
use crate::load::{self, Constraint, ElementDefinition, TypeRef};
use crate::{Error, fhirpath};

/// How many contentReferences may follow one another.
const REFERENCE_HOPS: usize = 8;

/// The lowering of one tree.
#[derive(Clone, Copy)]
pub(super) struct Lowering {
    pub schema: &'static Schema,
    pub tree: &'static Tree,
}

impl Lowering {
    /// `sliced_by` is given for a slice: the discriminators that put an item in it.
    pub fn element(
        self,
        node: &'static Node,
        sliced_by: Option<&[&'static load::Discriminator]>,
    ) -> Result<&'static Element, Error> {
        let Lowering { schema, .. } = self;
        let definition = &node.definition;
        let referenced = self.referenced(node).map_err(|it| it.at(&definition.id))?;
        let content = referenced.map(|(_, node)| &node.definition);
        let types = match content {
            Some(content) if definition.types.is_empty() => &content.types,
            _ => &definition.types,
        };
        let is_root = std::ptr::eq(node, &self.tree.root);
        if types.is_empty() && node.children.is_empty() && node.max() > 0 && !is_root {
            let cause = "the element has neither a type nor a contentReference";
            return Err(Error::new(cause).at(&definition.id));
        }
        let base = definition.base.as_ref();
        let base_path = base.map_or(&definition.path, |base| &base.path);
        let children = node.children.iter().map(|child| self.element(child, None));
        let allowed = types.iter().map(|it| self.allowed_type(it, base_path));
        let table = Element::new(node.name(), node.min(), node.max())
            .is_array(!is_root && base.map_or(node.max(), |base| base.max) > 1)
            .is_choice(node.is_choice())
            .is_attribute(definition.representation.iter().any(|it| it == "xmlAttr"))
            .is_modifier(definition.is_modifier == Some(true))
            .must_support(definition.must_support == Some(true))
            .base_path(base_path)
            .types(leak_all(allowed.chain(self.earlier_type(definition))))
            .children(children.collect::<Result<Vec<_>, _>>()?.leak())
            .content_reference(referenced.map(|(tree, node)| self.element_link(tree, node)))
            .slicing(self.slicing(node, sliced_by)?)
            .fixed(definition.fixed.as_ref().map(|it| leak(typed_literal(it))))
            .pattern(
                definition
                    .pattern
                    .as_ref()
                    .map(|it| leak(typed_literal(it))),
            )
            .bindings(self.bindings(node))
            .invariants(self.invariants(definition, content, types))
            .restrictions(self.restrictions(node));
        let table = leak(table);
        schema.element_sources.insert(address(table), definition);
        Ok(table)
    }

    /// The node whose children a contentReference stands for.
    pub fn referenced(
        self,
        node: &'static Node,
    ) -> Result<Option<(&'static Tree, &'static Node)>, Error> {
        if node.definition.content_reference.is_none() {
            return Ok(None);
        }
        let (mut tree, mut node) = (self.tree, node);
        for _ in 0..REFERENCE_HOPS {
            let reference = node.definition.content_reference.as_deref();
            let reference = reference.unwrap_or_default();
            let (url, id) = reference.split_once('#').unwrap_or(("", reference));
            if !url.is_empty() && url != tree.definition().url {
                tree = self.schema.tree_for(tree, url)?;
            } else if tree.root.find(id).is_none() {
                // A snapshot that unfolds a type keeps the references inside it as they were.
                let owner = id.split('.').next().unwrap_or_default();
                tree = self.schema.find_tree(&type_url(owner))?.unwrap_or(tree);
            }
            node = tree.root.find(id).ok_or_else(|| {
                Error::new(format!("the contentReference {reference} names no element"))
            })?;
            if node.definition.content_reference.is_none() || !node.children.is_empty() {
                return Ok(Some((tree, node)));
            }
        }
        Err(Error::new("its contentReference leads round in a circle"))
    }

    fn element_link(self, tree: &'static Tree, node: &'static Node) -> Link<Element> {
        let name = format!("{}#{}", tree.definition().url, node.definition.id);
        Link::deferred(name.leak(), move || self.schema.element_of(tree, node))
    }

    fn allowed_type(self, allowed: &'static TypeRef, base_path: &str) -> Type {
        let Lowering { schema, .. } = self;
        let code = corrections::element_type(base_path).unwrap_or(allowed.fhir_code());
        Type::new(code, schema.type_link(code))
            .profiles(leak_all(
                allowed.profiles.iter().map(|it| self.profile_link(it)),
            ))
            .targets(leak_all(schema.targets(allowed)))
            .aggregation(leak_all(allowed.aggregation.iter().map(String::as_str)))
    }

    /// A type that the value of an extension had in an earlier version, and may still have.
    fn earlier_type(self, element: &ElementDefinition) -> Option<Type> {
        let code = corrections::earlier_value_type(&self.tree.definition().url)?;
        let is_missing =
            element.id == "Extension.value[x]" && element.types.iter().all(|it| it.code != code);
        is_missing.then(|| Type::new(code, self.schema.type_link(code)))
    }

    fn bindings(self, node: &'static Node) -> &'static [Binding] {
        let Some(binding) = &node.definition.binding else {
            return &[];
        };
        let main = match binding.strength {
            Some(load::Strength::Required) => Some(Strength::Required),
            Some(load::Strength::Extensible) => Some(Strength::Extensible),
            Some(load::Strength::Preferred) => Some(Strength::Preferred),
            Some(load::Strength::Example) | None => None,
        };
        let additional = binding.additional.iter();
        let additional = additional.filter(|it| why_unchecked(it, node).is_none());
        let additional = additional
            .filter_map(|it| Some((strength_of(it)?, &it.value_set, it.purpose == "maximum")));
        let stated = main.zip(binding.value_set.as_ref()).into_iter();
        let maximum = binding.max_value_set.iter();
        let all = (stated.map(|(strength, value_set)| (strength, value_set, false)))
            .chain(maximum.map(|it| (Strength::Required, it, true)))
            .chain(additional);
        let asks_for_code = matches!(main, Some(Strength::Required | Strength::Extensible));
        let mut bindings = Vec::new();
        for (strength, value_set, is_maximum) in all {
            let strength = match strength {
                Strength::Required if corrections::is_address_of_standard(value_set) => {
                    Strength::Extensible
                }
                _ => strength,
            };
            let value_set = self
                .schema
                .value_set_link(self.tree.definition(), value_set);
            let binding =
                Binding::new(strength, value_set).allows_no_code(is_maximum && !asks_for_code);
            if !bindings.contains(&binding) {
                bindings.push(binding);
            }
        }
        bindings.leak()
    }

    /// The invariants that the engine would not otherwise apply.
    fn invariants(
        self,
        definition: &'static ElementDefinition,
        content: Option<&'static ElementDefinition>,
        types: &[TypeRef],
    ) -> &'static [&'static Invariant] {
        let own = &definition.constraints;
        let referenced = content.iter().flat_map(|content| &content.constraints);
        let referenced = referenced.filter(|it| !own.iter().any(|own| is_same_rule(own, it)));
        let invariants = (own.iter().chain(referenced))
            // The engine enforces ele-1 by the shape of the JSON.
            .filter(|it| it.key != "ele-1" && !it.is_best_practice)
            .filter(|it| types.is_empty() || !types.iter().all(|of| self.type_states(of, it)));
        leak_all(invariants.map(|constraint| self.schema.invariant(constraint)))
    }

    fn type_states(self, allowed: &TypeRef, constraint: &Constraint) -> bool {
        let root_states = |canonical: &str| {
            let snapshot = self.schema.snapshots.of(self.schema.release, canonical);
            let root = snapshot.iter().filter_map(|it| it.elements.first());
            let mut stated = root.flat_map(|root| &root.constraints);
            stated.any(|it| is_same_rule(it, constraint))
        };
        root_states(&type_url(allowed.fhir_code()))
            || matches!(allowed.profiles.as_slice(), [sole] if root_states(&sole.url))
    }
}

impl Schema {
    pub(super) fn expression(&self, source: &str) -> &'static Expression {
        let parse = || fhirpath::parse(source);
        self.expressions.get_or_make(source, parse)
    }

    fn invariant(&self, constraint: &'static Constraint) -> &'static Invariant {
        static ABSENT: Expression =
            Expression::new("", &Term::Unchecked("it has no FHIRPath expression"));
        let Constraint {
            key,
            human,
            expression,
            is_warning,
            ..
        } = constraint;
        let content = (key.clone(), human.clone(), expression.clone(), *is_warning);
        self.invariants.get_or_make(&content, || {
            let published = expression.as_deref();
            let corrected =
                published.map_or(&ABSENT, |it| self.expression(corrections::invariant(it)));
            let faulty =
                published.and_then(|it| corrections::invariant_in_hapi(it, self.release.version()));
            let table = Invariant::new(key, human, corrected).is_warning(*is_warning);
            leak(table.uncorrected(faulty.map(|it| self.expression(it))))
        })
    }

    /// What a reference may point at; nothing when that is any resource.
    pub(super) fn targets(&self, allowed: &'static TypeRef) -> Vec<Target> {
        let urls = allowed.target_profiles.iter();
        if (urls.clone()).any(|url| without_version(url).strip_prefix(CORE) == Some("Resource")) {
            return Vec::new();
        }
        urls.map(|url| Target::new(url, self.constrained_type(url)))
            .collect()
    }

    /// The type that a profile constrains; empty when it is not at hand.
    pub(super) fn constrained_type(&self, canonical: &'static str) -> &'static str {
        // Most targets are core resources, and parsing each would be most of the command's start.
        if let Some(name) = without_version(canonical).strip_prefix(CORE)
            && (self.is_resource_type(name) || is_abstract_resource(name))
        {
            return name;
        }
        match self.library().structure(self.release, canonical) {
            Ok(Some(definition)) => definition.type_name.clone().leak(),
            _ => "",
        }
    }
}

fn strength_of(binding: &load::AdditionalBinding) -> Option<Strength> {
    match binding.purpose.as_str() {
        "required" | "maximum" => Some(Strength::Required),
        "extensible" => Some(Strength::Extensible),
        _ => None,
    }
}

pub(super) fn why_unchecked(binding: &load::AdditionalBinding, node: &Node) -> Option<String> {
    strength_of(binding)?;
    let condition = match (binding.has_usage, binding.any && node.max() > 1) {
        (true, _) => "holds only in some contexts of use",
        (_, true) => "is met by any one item",
        _ => return None,
    };
    let value_set = &binding.value_set;
    Some(format!("the additional binding to {value_set} {condition}"))
}
