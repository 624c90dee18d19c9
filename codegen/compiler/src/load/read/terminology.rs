//! Reads a ValueSet or a CodeSystem.

use super::*;
use crate::load::{
    CodeSystem, Concept, ConceptSet, ExpandedCode, Expansion, Filter, Origin, ValueSet,
};

pub fn value_set(node: Node, origin: Origin, url: &str, version: Option<String>) -> Read<ValueSet> {
    let mut value_set = ValueSet {
        origin,
        url: url.into(),
        version,
        id: text(object(node)?, "id")?,
        name: text(node, "name")?,
        title: optional(node, "title", string)?,
        description: optional(node, "description", string)?,
        supplements: extension_texts(node, "valueset-supplement")?,
        expansion: optional(node, "expansion", expansion)?,
        ..ValueSet::default()
    };
    if let Some(compose) = optional(node, "compose", object)? {
        value_set.has_inactive = optional(compose, "inactive", boolean)?;
        value_set.includes = list(compose, "include", concept_set)?;
        value_set.excludes = list(compose, "exclude", concept_set)?;
    }
    Ok(value_set)
}

fn concept_set(node: Node) -> Read<ConceptSet> {
    Ok(ConceptSet {
        system: optional(object(node)?, "system", string)?,
        version: optional(node, "version", string)?,
        concepts: list(node, "concept", concept)?,
        filters: list(node, "filter", filter)?,
        value_sets: list(node, "valueSet", string)?,
    })
}

fn filter(node: Node) -> Read<Filter> {
    Ok(Filter {
        property: text(object(node)?, "property")?,
        op: text(node, "op")?,
        value: text(node, "value")?,
    })
}

fn expansion(node: Node) -> Read<Expansion> {
    let mut contains = Vec::new();
    flatten(object(node)?, &mut contains)?;
    let is_limit = |parameter: Node| {
        parameter
            .get("name")
            .is_some_and(|it| it.is_str("limitedExpansion"))
            && value_of(parameter).and_then(Node::scalar) != Some("false")
    };
    let is_partial = has_flag(node, "valueset-unclosed")
        || has_flag(node, "valueset-toocostly")
        || items(node, "parameter").any(is_limit)
        || optional(node, "offset", count)?.is_some_and(|offset| offset > 0)
        || optional(node, "total", count)?.is_some_and(|total| total as usize > contains.len());
    Ok(Expansion {
        is_complete: !is_partial,
        contains,
    })
}

fn flatten(parent: Node, codes: &mut Vec<ExpandedCode>) -> Read<()> {
    for node in list(parent, "contains", object)? {
        if let Some(code) = optional(node, "code", string)? {
            codes.push(ExpandedCode {
                system: text(node, "system")?,
                code,
                display: optional(node, "display", string)?,
                is_abstract: optional(node, "abstract", boolean)?.unwrap_or(false),
            });
        }
        flatten(node, codes)?;
    }
    Ok(())
}

pub fn code_system(
    node: Node,
    origin: Origin,
    url: &str,
    version: Option<String>,
) -> Read<CodeSystem> {
    let mut property_uris = list(node, "property", |it| {
        Ok((text(it, "code")?, text(it, "uri")?))
    })?;
    property_uris.retain(|(_, uri)| !uri.is_empty());
    Ok(CodeSystem {
        origin,
        url: url.into(),
        version,
        id: text(object(node)?, "id")?,
        name: text(node, "name")?,
        title: optional(node, "title", string)?,
        description: optional(node, "description", string)?,
        content: text(node, "content")?,
        is_case_sensitive: optional(node, "caseSensitive", boolean)?,
        value_set: optional(node, "valueSet", string)?,
        supplements: optional(node, "supplements", string)?,
        property_uris,
        concepts: list(node, "concept", concept)?,
    })
}

fn concept(node: Node) -> Read<Concept> {
    let property = |node| {
        let value = value_of(node).and_then(Node::scalar).unwrap_or_default();
        Ok((text(node, "code")?, value.to_owned()))
    };
    Ok(Concept {
        code: required(object(node)?, "code", string)?,
        display: optional(node, "display", string)?,
        designations: list(node, "designation", |it| text(it, "value"))?,
        definition: optional(node, "definition", string)?,
        properties: list(node, "property", property)?,
        children: list(node, "concept", concept)?,
    })
}
