//! The four guides, compiled in from the JSON files in `guides/`.

use crate::Package;
use crate::package::Content;

macro_rules! files {
    ($folder:literal, $($file:literal,)*) => {
        Content::Files(&[$(include_str!(concat!("../guides/", $folder, "/", $file))),*])
    };
}

pub(crate) const BALP: Package = Package {
    name: "ihe.iti.balp",
    version: "1.1.3",
    fhir_version: "4.0.1",
    content: files!(
        "balp",
        "CodeSystem-AuthZsubType.json",
        "CodeSystem-BasicAuditEntityType.json",
        "CodeSystem-OtherIdentifierTypes.json",
        "CodeSystem-UserAgentTypes.json",
        "StructureDefinition-IHE.BasicAudit.AuthZconsent.json",
        "StructureDefinition-IHE.BasicAudit.Create.json",
        "StructureDefinition-IHE.BasicAudit.Delete.json",
        "StructureDefinition-IHE.BasicAudit.OAUTHaccessTokenUse.Comprehensive.json",
        "StructureDefinition-IHE.BasicAudit.OAUTHaccessTokenUse.Minimal.json",
        "StructureDefinition-IHE.BasicAudit.OAUTHaccessTokenUse.Opaque.json",
        "StructureDefinition-IHE.BasicAudit.PatientCreate.json",
        "StructureDefinition-IHE.BasicAudit.PatientDelete.json",
        "StructureDefinition-IHE.BasicAudit.PatientQuery.json",
        "StructureDefinition-IHE.BasicAudit.PatientRead.json",
        "StructureDefinition-IHE.BasicAudit.PatientUpdate.json",
        "StructureDefinition-IHE.BasicAudit.PrivacyDisclosure.Recipient.json",
        "StructureDefinition-IHE.BasicAudit.PrivacyDisclosure.Source.json",
        "StructureDefinition-IHE.BasicAudit.Query.json",
        "StructureDefinition-IHE.BasicAudit.Read.json",
        "StructureDefinition-IHE.BasicAudit.SAMLaccessTokenUse.Comprehensive.json",
        "StructureDefinition-IHE.BasicAudit.SAMLaccessTokenUse.Minimal.json",
        "StructureDefinition-IHE.BasicAudit.Update.json",
        "StructureDefinition-IHE.IUA.71.json",
        "StructureDefinition-ihe-assuranceLevel.json",
        "StructureDefinition-ihe-otherId.json",
        "ValueSet-AllReadVS.json",
        "ValueSet-AllSearchVS.json",
        "ValueSet-AllUpdateVS.json",
        "ValueSet-AuthZsubTypeVS.json",
        "ValueSet-BasicAuditEntityTypesVS.json",
        "ValueSet-DataSources.json",
        "ValueSet-OtherIdentifierTypesVS.json",
        "ValueSet-RestObjectRoles.json",
        "ValueSet-UserAgentTypesVS.json",
    ),
};

pub(crate) const HIRA: Package = Package {
    name: "tewhatuora.auditevents",
    version: "0.1.0",
    fhir_version: "4.0.1",
    content: files!(
        "hira",
        "CodeSystem-nz-purpose-of-use.json",
        "StructureDefinition-agent-additional-details-extension.json",
        "StructureDefinition-hira-audit-event.json",
        "ValueSet-purposeofuse.json",
    ),
};

pub(crate) const ZORGVIEWER: Package = Package {
    name: "hl7.fhir.nl.zorgviewer",
    version: "1.7.0",
    fhir_version: "3.0.2",
    content: files!("zorgviewer", "StructureDefinition-AuditEvent.json",),
};

pub(crate) const ZORGVIEWER_1_24: Package = Package {
    name: "hl7.fhir.nl.zorgviewer",
    version: "1.24.0",
    fhir_version: "3.0.2",
    content: files!("zorgviewer-1.24", "StructureDefinition-AuditEvent.json",),
};

pub(crate) const UZ_CORE: Package = Package {
    name: "uz.dhp.core",
    version: "0.5.0",
    fhir_version: "5.0.0",
    content: files!(
        "uz-core",
        "CodeSystem-actcode-cs.json",
        "CodeSystem-actreason-cs.json",
        "CodeSystem-audit-event-action-cs.json",
        "CodeSystem-audit-event-outcome-cs.json",
        "CodeSystem-confidentiality-cs.json",
        "CodeSystem-dicom-dcs-cs.json",
        "CodeSystem-extra-security-role-type-cs.json",
        "CodeSystem-http-interaction-cs.json",
        "CodeSystem-sample-security-structural-roles-cs.json",
        "StructureDefinition-gender-other.json",
        "StructureDefinition-managing-organization-attachment.json",
        "StructureDefinition-patient-nationality.json",
        "StructureDefinition-uz-core-auditevent.json",
        "StructureDefinition-uz-core-patient.json",
        "StructureDefinition-uz-core-practitioner-role.json",
        "StructureDefinition-uz-core-practitioner.json",
        "ValueSet-audit-event-action-vs.json",
        "ValueSet-audit-event-outcome-vs.json",
        "ValueSet-audit-event-subtype-vs.json",
        "ValueSet-audit-event-type-vs.json",
        "ValueSet-audit-participation-role-type-vs.json",
        "ValueSet-audit-purpose-of-use-vs.json",
        "ValueSet-object-role-vs.json",
        "ValueSet-security-label-vs.json",
        "ValueSet-security-role-type-vs.json",
    ),
};
