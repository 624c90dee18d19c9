//! Builds small profiles, validates small instances, and compares the issues with those expected.

use std::sync::{Arc, LazyLock};

use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::tables::Structure;
use fhir_profilegen_validator::{Issue, Release, Report, Validator};
use serde_json::{Value, json};

pub const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

/// Definitions to validate against.
#[derive(Clone)]
pub struct Rules {
    pub validator: Validator,
    /// The same definitions, for the tests that look inside the engine.
    pub schema: &'static Schema,
    pub profiles: Vec<&'static Structure>,
}

impl Rules {
    /// Core and the built-in guides, with no profile chosen.
    pub fn core(release: Release) -> Rules {
        static SCHEMAS: LazyLock<Vec<&Schema>> = LazyLock::new(|| {
            let library = Arc::new(Library::built_in());
            (Release::ALL.iter())
                .map(|&it| Schema::new(library.clone(), it))
                .collect()
        });
        let index = Release::ALL.iter().position(|&it| it == release).unwrap();
        Rules {
            validator: Validator::builder().release(release).build().unwrap(),
            schema: SCHEMAS[index],
            profiles: Vec::new(),
        }
    }

    /// Core and `definitions`, with no profile chosen.
    pub fn with(release: Release, definitions: &[Value]) -> Rules {
        let (mut builder, mut sources) = (Validator::builder().release(release), Vec::new());
        for (index, definition) in definitions.iter().enumerate() {
            let (name, json) = (format!("{index}.json"), definition.to_string());
            builder = builder.definitions_from_bytes(&name, &*json);
            let (name, bytes) = (name.into(), json.into());
            sources.push(Source::Bytes { name, bytes });
        }
        let library = Library::load(&sources, Some(release)).unwrap();
        Rules {
            validator: builder.build().unwrap(),
            schema: Schema::new(Arc::new(library), release),
            profiles: Vec::new(),
        }
    }

    /// R4, against the first of `definitions`.
    pub fn of(definitions: &[Value]) -> Rules {
        Rules::with(Release::R4, definitions).against(definitions[0]["url"].as_str().unwrap())
    }

    pub fn against(mut self, canonical: &str) -> Rules {
        self.profiles.push(self.schema.compile(canonical).unwrap());
        self
    }

    pub fn report(&self, instance: impl ToString) -> Report {
        self.report_on_bytes(instance.to_string().as_bytes())
    }

    pub fn report_on_bytes(&self, bytes: &[u8]) -> Report {
        let canonicals = self.profiles.iter().map(|it| match it.version {
            "" => it.url.to_owned(),
            version => format!("{}|{version}", it.url),
        });
        let validator = self.validator.with_profiles(canonicals).unwrap();
        validator.validate(bytes)
    }

    /// Asserts every issue, each as `severity[code] path @ element id`.
    #[track_caller]
    pub fn gives(&self, instance: impl ToString, expected: &[&str]) -> Report {
        let report = self.report(instance);
        let found: Vec<_> = report.issues().iter().map(line).collect();
        assert_eq!(found, expected, "{report}");
        report
    }

    #[track_caller]
    pub fn accepts(&self, instance: impl ToString) {
        let _ = self.gives(instance, &[]);
    }

    /// Asserts that there is exactly one issue, and gives it.
    #[track_caller]
    pub fn finds(&self, instance: impl ToString, expected: &str) -> Issue {
        self.gives(instance, &[expected]).issues()[0].clone()
    }
}

fn line(issue: &Issue) -> String {
    let id = issue
        .element_id()
        .map(|id| format!(" @ {id}"))
        .unwrap_or_default();
    format!(
        "{}[{}] {}{id}",
        issue.severity(),
        issue.code(),
        issue.path()
    )
}

pub fn r4() -> Rules {
    Rules::core(Release::R4)
}

pub fn url(name: &str) -> String {
    format!("http://example.org/{name}")
}

/// A profile whose differential has these elements. Each gets its path and slice name from its id.
pub fn profile(name: &str, type_name: &str, mut elements: Value) -> Value {
    for element in elements.as_array_mut().unwrap() {
        let id = element["id"].as_str().unwrap().to_owned();
        let names = id.split('.').map(|part| part.split(':').next().unwrap());
        element["path"] = json!(Vec::from_iter(names).join("."));
        if let Some((_, slice)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = json!(slice);
        }
    }
    let is_datatype = matches!(type_name, "Extension" | "Identifier" | "Address");
    json!({
        "resourceType": "StructureDefinition", "url": url(name), "name": name, "status": "draft",
        "kind": if is_datatype { "complex-type" } else { "resource" }, "abstract": false,
        "type": type_name, "baseDefinition": format!("{CORE}/{type_name}"), "derivation": "constraint",
        "differential": {"element": elements},
    })
}

/// A value set that lists codes of the system `url("codes")`.
pub fn value_set(name: &str, codes: &[&str]) -> Value {
    let concepts: Vec<_> = codes.iter().map(|code| json!({"code": code})).collect();
    json!({
        "resourceType": "ValueSet", "url": url(name), "status": "draft",
        "compose": {"include": [{"system": url("codes"), "concept": concepts}]},
    })
}

/// The code system `url("codes")`.
pub fn code_system() -> Value {
    let concepts = ["a", "b", "c", "amber"].map(|code| json!({"code": code}));
    json!({
        "resourceType": "CodeSystem", "url": url("codes"), "status": "draft",
        "content": "complete", "caseSensitive": true, "concept": concepts,
    })
}

/// A CodeableConcept with these codes of `url("codes")`.
pub fn concept(codes: &[&str]) -> Value {
    let codings = codes
        .iter()
        .map(|code| json!({"system": url("codes"), "code": code}));
    json!({"coding": Vec::from_iter(codings)})
}

pub fn slicing(kind: &str, path: &str, rules: &str) -> Value {
    json!({"discriminator": [{"type": kind, "path": path}], "rules": rules})
}

/// `object` with the members of `more`.
pub fn and(mut object: Value, more: Value) -> Value {
    (object.as_object_mut().unwrap()).extend(more.as_object().unwrap().clone());
    object
}

pub fn patient(members: Value) -> Value {
    and(json!({"resourceType": "Patient"}), members)
}

pub fn observation(members: Value) -> Value {
    and(
        json!({"resourceType": "Observation", "status": "final", "code": {"text": "x"}}),
        members,
    )
}
