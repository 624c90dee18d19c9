//! Runs the rules that come with a value's type, whatever its element says.

use super::walker::Walker;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::rules::{
    attachment, coding, element_id, extension, extension_context, identifier, narrative, primitive,
    reference,
};
use crate::json::Node;
use crate::tables::{MANY, Primitive, Structure, Type};

impl<'t> Walker<'t> {
    /// Gives whether the primitive is well-formed enough for its other rules to mean something.
    #[inline]
    pub(super) fn primitive(&mut self, this: &Occurrence<'_, 't>, primitive: Primitive) -> bool {
        if !primitive::check(self.lookup.release, &mut self.findings, this, primitive) {
            return false;
        }
        let text = || this.focus.value.and_then(Node::as_str);
        match primitive {
            _ if element_id::is_element_id(this.rule.element) => self.element_id(this),
            Primitive::Xhtml
                if self.checks_core()
                    && let Some(xhtml) = text() =>
            {
                self.narrative(this, xhtml)
            }
            Primitive::Uri | Primitive::Url | Primitive::Canonical
                if self.is_first_pass()
                    && let Some(uri) = text() =>
            {
                self.local_references.note(this.node, uri)
            }
            _ => {}
        }
        true
    }

    fn element_id(&mut self, this: &Occurrence<'_, 't>) {
        if self.is_first_pass() && this.focus.value.is_some() {
            self.element_ids.note(this);
        }
    }

    fn narrative(&mut self, this: &Occurrence<'_, 't>, xhtml: &'t str) {
        let reading = narrative::check(&mut self.findings, this, xhtml);
        if self.is_first_pass() {
            for id in &reading.fragments {
                self.local_references.note_id(this.node, id);
            }
            self.narrative_links.note(this.node, reading);
        }
    }

    /// The rules that the specification states in prose for a complex type.
    #[inline]
    pub(super) fn datatype(&mut self, this: &Occurrence<'_, 't>, of_type: &'static Type) {
        let is_bound = self.bound_coding == Some(this.node);
        match this.type_name() {
            // These run in overlays too, since each profile has targets of its own.
            "Reference" => self.reference(this.node, &this.rule, of_type),
            "CodeableReference" => {
                if let Some(reference) = this.node.get("reference") {
                    self.reference(reference, &this.rule, of_type);
                }
            }
            _ if !self.checks_core() => {}
            "Coding" => coding::check_coding(self.lookup, &mut self.findings, this, is_bound),
            "Identifier" => identifier::check(&mut self.findings, this),
            "Attachment" => attachment::check(&mut self.findings, this),
            "Quantity" | "Age" | "Count" | "Distance" | "Duration" => {
                coding::check_quantity(self.lookup, &mut self.findings, this, is_bound)
            }
            _ => {}
        }
    }

    fn reference(&mut self, node: Node<'t>, rule: &Rule, of_type: &'static Type) {
        let is_nested = self
            .scope
            .root_resource
            .value
            .and_then(Node::parent)
            .is_some();
        if let Some((at, text)) = reference::check(self, node, rule, of_type, is_nested)
            && self.is_first_pass()
        {
            self.local_references.note(at, text);
        }
    }

    /// Checks how an extension is used, and gives its definition. `named` is the one that its
    /// element's type names, if any.
    pub(super) fn extension(
        &mut self,
        this: &Occurrence<'_, 't>,
        named: Option<&'static Structure>,
    ) -> Option<&'static Structure> {
        let host = this.parent?;
        let url = extension::check_url(&mut self.findings, this, host)?;
        if !self.checks_core() {
            return None;
        }
        let definition =
            extension::find_definition(self.lookup, &mut self.findings, this, url, named)?;
        extension_context::check(self, this, host, definition);
        if definition.root().max != MANY {
            extension::check_repeats(&mut self.findings, this.node, definition, |array| {
                self.conformances.is_first_visit(array, definition.root())
            });
        }
        Some(definition)
    }
}
