//! Traces a finding to the base that has it first.

use std::collections::HashMap;
use std::sync::Arc;

use fhir_profilegen_runtime::tables::Structure;

use super::{Finding, Kind, check};
use crate::load::StructureDefinition;
use crate::schema::{Schema, address, is_copied_from};

/// Remembers the findings of bases, which many profiles share.
#[derive(Default)]
pub struct Inheritance {
    findings: HashMap<usize, Vec<Finding>>,
}

impl Inheritance {
    /// The farthest base that hands `finding` down to `structure`; none when it is the profile's own.
    pub fn origin(
        &mut self,
        schema: &'static Schema,
        structure: &'static Structure,
        finding: &Finding,
    ) -> Option<Arc<StructureDefinition>> {
        let has_it = |base: &&'static Structure| {
            let findings = self.findings.entry(address(*base));
            let findings = findings.or_insert_with(|| check(schema, base));
            findings.iter().any(|it| is_repeat_of(finding, it))
        };
        let origin = schema.base_tables(structure).take_while(has_it).last()?;
        Some(schema.definition(origin))
    }
}

fn is_repeat_of(finding: &Finding, of_base: &Finding) -> bool {
    // A key belongs to the file that has it.
    if finding.kind == Kind::UnknownKey {
        return false;
    }
    let ids = finding.warning.element().zip(of_base.warning.element());
    finding.kind == of_base.kind
        && finding.warning.cause() == of_base.warning.cause()
        && ids.is_some_and(|(id, origin)| is_copied_from(id, origin))
}
