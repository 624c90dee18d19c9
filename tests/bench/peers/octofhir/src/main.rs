//! octofhir-fhirschema: its embedded core schemas, the guides translated once, and its FHIRPath
//! engine for invariants.

use std::sync::Arc;

use anyhow::Result;
use octofhir_fhirpath::{FhirPathEngine, create_function_registry};
use octofhir_fhirschema::{
    EmbeddedSchemaProvider, FhirValidator, FhirVersion, ModelFhirVersion, ValidationResult,
    get_schemas, translate,
};

fn main() -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let r4 = runtime.block_on(validator(FhirVersion::R4, ModelFhirVersion::R4, "4."))?;
    let r5 = runtime.block_on(validator(FhirVersion::R5, ModelFhirVersion::R5, "5."))?;
    stopwatch::serve(|request| {
        let validator = if request.release == "r5" { &r5 } else { &r4 };
        let validate = |json: &[u8]| {
            let resource = serde_json::from_slice(json)?;
            Ok(runtime.block_on(validator.validate(&resource, vec![request.profile.to_owned()])))
        };
        Ok(request.time(validate, errors))
    })
}

async fn validator(
    core: FhirVersion,
    model: ModelFhirVersion,
    version: &str,
) -> Result<FhirValidator> {
    let mut schemas = get_schemas(core).clone();
    for definition in stopwatch::definitions()? {
        // Only a StructureDefinition has a `fhirVersion`.
        if definition["fhirVersion"]
            .as_str()
            .is_some_and(|own| own.starts_with(version))
        {
            let schema = translate(serde_json::from_value(definition)?, None)?;
            schemas.insert(schema.url.clone(), schema);
        }
    }
    let functions = Arc::new(create_function_registry());
    let engine =
        FhirPathEngine::new(functions, Arc::new(EmbeddedSchemaProvider::new(model))).await?;
    Ok(FhirValidator::from_schemas(schemas, Some(Arc::new(engine))))
}

fn errors(result: Result<ValidationResult>) -> Vec<String> {
    match result {
        Ok(result) => result.errors.iter().map(ToString::to_string).collect(),
        Err(error) => vec![error.to_string()],
    }
}
