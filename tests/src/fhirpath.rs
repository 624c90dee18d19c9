//! Evaluates FHIRPath on a resource, with core's tables and a host that knows only that resource.

use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use fhir_profilegen_compiler::fhirpath::parse;
use fhir_profilegen_compiler::load::Library;
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::fhirpath::{self, Environment, Focus, Host, Memo, Verdict};
use fhir_profilegen_runtime::json::Tape;
use fhir_profilegen_runtime::tables::{Catalog, Expression, Slice, Structure};
use fhir_profilegen_runtime::{Release, engine};

/// The tables of a release's built-in definitions.
pub fn core(release: Release) -> &'static Schema {
    static SCHEMAS: [OnceLock<&Schema>; 3] = [const { OnceLock::new() }; 3];
    let index = Release::ALL.iter().position(|it| *it == release).unwrap();
    SCHEMAS[index].get_or_init(|| Schema::new(Arc::new(Library::built_in()), release))
}

/// A resource to evaluate expressions on.
pub struct Subject<'t> {
    catalog: &'t dyn Catalog,
    resource: Focus<'t>,
    memo: Memo<'t>,
    now: SystemTime,
}

impl<'t> Subject<'t> {
    /// The resource at the root of a tape.
    pub fn new(catalog: &'t dyn Catalog, tape: &'t Tape<'t>) -> Self {
        let type_name = tape.root().get("resourceType").unwrap().as_str().unwrap();
        Subject {
            catalog,
            resource: Focus::resource(tape.root(), catalog.resource(type_name).unwrap()),
            memo: Memo::default(),
            now: SystemTime::now(),
        }
    }

    /// The type and the text of each item.
    pub fn evaluate(&mut self, source: &str) -> Result<Vec<(&'t str, String)>, Verdict> {
        let environment = Environment::new(self.resource);
        fhirpath::evaluate(parse(source), self.resource, &environment, self)
    }

    /// The verdict on an invariant of the resource.
    pub fn check(&mut self, expression: &Expression) -> Verdict {
        let environment = Environment::new(self.resource);
        fhirpath::check(expression, self.resource, &environment, self)
    }

    /// The offsets of the elements that an extension's context selects.
    pub fn select(&mut self, source: &str) -> Result<Vec<usize>, Verdict> {
        fhirpath::select(parse(source), &Environment::new(self.resource), self)
    }
}

impl<'t> Host<'t> for Subject<'t> {
    fn catalog(&self) -> &dyn Catalog {
        self.catalog
    }

    fn now(&self) -> SystemTime {
        self.now
    }

    fn memo(&mut self) -> &mut Memo<'t> {
        &mut self.memo
    }

    fn resolve(&mut self, reference: &str, _: Focus<'t>) -> Option<Focus<'t>> {
        let id = reference.strip_prefix('#')?;
        let mut contained = self.resource.value?.get("contained")?.items();
        let node = contained.find(|it| it.get("id").is_some_and(|it| it.is_str(id)))?;
        let structure = self.catalog.resource(node.get("resourceType")?.as_str()?)?;
        Some(Focus::resource(node, structure))
    }

    fn member_of(&mut self, system: Option<&str>, code: &str, url: &str) -> Result<bool, String> {
        let mut codes = self
            .catalog
            .value_set(url)
            .ok_or("no such value set")?
            .codes();
        Ok(codes.any(|it| system.is_none_or(|system| system == it.0) && it.1 == code))
    }

    fn conforms_to(
        &mut self,
        focus: Focus<'t>,
        profile: &'static Structure,
    ) -> Result<bool, String> {
        let node = focus.value.ok_or("no value")?;
        Ok(engine::validate(node, self.catalog, &[profile], None).is_valid())
    }

    fn in_slice(&mut self, _: Focus<'t>, _: &'static Slice) -> Result<bool, String> {
        Err("slices are the engine's".into())
    }

    fn html_checks(&mut self, xhtml: &str) -> bool {
        xhtml.starts_with("<div")
    }
}
