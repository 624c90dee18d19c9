//! Refuses settings that could not be put in source or in a file's name.

use super::Config;
use crate::Error;
use crate::model::ident;

pub(super) fn settings(config: &Config) -> Result<(), Error> {
    let options = &config.options;
    let refuse = |what: &str, name: &str, rule: &str| {
        Err(Error::new(format!("`{name}` cannot be {what}: {rule}")))
    };
    let identifier = "use ASCII letters, digits and `_`, start with a letter, and avoid keywords";

    for name in options.type_names.values() {
        if !ident::is_plain(name) || !name.starts_with(char::is_uppercase) || name.contains('_') {
            return refuse(
                "a type's name",
                name,
                "use ASCII letters and digits, and start with a capital",
            );
        }
    }
    if let Some(name) = options
        .slice_names
        .values()
        .find(|name| ident::words(name).is_empty())
    {
        return refuse("a slice's name", name, "it has no letter or digit");
    }
    if let Some(name) = config.module.as_ref().filter(|name| !ident::is_plain(name)) {
        return refuse("a module's name", name, identifier);
    }
    if let Some(name) = &config.crate_name {
        if !ident::is_plain(&name.replace('-', "_")) {
            return refuse(
                "a crate's name",
                name,
                "use ASCII letters, digits, `-` and `_`, start with a letter, and avoid keywords",
            );
        }
        if ["alloc", "core", "fhir_profilegen_types", "std", "test"]
            .contains(&&*name.replace('-', "_"))
        {
            return refuse(
                "a crate's name",
                name,
                "the generated code needs the crate of that name",
            );
        }
    }
    let paths = options.extern_paths.iter().map(|(_, path)| path);
    let paths = paths.chain(options.mirror_paths.values());
    match paths.chain(&config.public_path).find(|path| !is_path(path)) {
        Some(path) => refuse("a module's path", path, "write it as `::my_crate::fhir`"),
        None => Ok(()),
    }
}

fn is_path(path: &str) -> bool {
    let mut segments = path.strip_prefix("::").unwrap_or(path).split("::");
    let first = segments.next().unwrap_or_default();
    (ident::is_plain(first) || first == "crate") && segments.all(ident::is_plain)
}
