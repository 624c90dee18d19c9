//! The npm protocol, as FHIR's package registries speak it: `GET /NAME` lists the versions, each
//! with its `dist.tarball` and `dist.shasum`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use anyhow::{Context, Result, bail, ensure};
use fhir_profilegen_compiler::load::best_version;
use fhir_profilegen_compiler::load::lock::PackageId;
use fhir_profilegen_runtime::json::{self, Node, Tape};
use fhir_profilegen_runtime::limits;

use super::folder::sha1;
use super::http::{self, Client};

pub struct Registry {
    url: String,
    client: Client,
    listings: BTreeMap<String, Listing>,
}

struct Listing {
    latest: Option<String>,
    versions: Vec<Version>,
}

#[derive(Clone)]
struct Version {
    number: String,
    tarball: Option<String>,
    sha1: Option<String>,
    /// Its author withdrew it, so it is taken only when it is asked for exactly.
    is_unlisted: bool,
}

impl Registry {
    pub fn new(url: &str) -> Result<Registry> {
        http::parse_url(url).context("--registry")?;
        Ok(Registry {
            url: url.trim_end_matches('/').into(),
            client: Client::new(),
            listings: BTreeMap::new(),
        })
    }

    /// The version that `wanted` stands for.
    pub fn choose(&mut self, wanted: &PackageId) -> Result<PackageId> {
        let Listing { latest, versions } = self.listing(wanted.name())?;
        let tagged = latest.as_deref().filter(|_| wanted.version() == "latest");
        let number = tagged.unwrap_or(wanted.version());
        let offered = versions
            .iter()
            .filter(|it| !it.is_unlisted || it.number == number);
        let Some(best) = best_version(number, offered.map(|it| (&*it.number, it))) else {
            let last = versions.iter().skip(versions.len().saturating_sub(10));
            let last = Vec::from_iter(last.map(|it| &*it.number)).join(", ");
            bail!("the registry has no such version; the last that it lists are: {last}");
        };
        Ok(PackageId::new(wanted.name(), &best.number)?)
    }

    /// The archive of an exact version, with the sum that the registry lists.
    pub fn download(&mut self, id: &PackageId) -> Result<Vec<u8>> {
        let versions = &self.listing(id.name())?.versions;
        let version = versions.iter().find(|it| it.number == id.version());
        let version = version.context("the registry no longer lists it")?.clone();
        let Some((url, listed)) = version.tarball.zip(version.sha1) else {
            bail!("the registry lists no `dist.tarball` and `dist.shasum` for it");
        };
        let label = id.to_string();
        self.client.get(&url, &label, limits::PACKAGE_BYTES, |bytes| {
            let sum = sha1(&bytes);
            ensure!(
                sum.eq_ignore_ascii_case(&listed),
                "the download has the SHA-1 checksum {sum}, and the registry's shasum is {listed}"
            );
            Ok(bytes)
        })
    }

    fn listing(&mut self, name: &str) -> Result<&Listing> {
        Ok(match self.listings.entry(name.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let (url, limit) = (
                    format!("{}/{name}", self.url),
                    limits::RESOURCE_BYTES as u64,
                );
                let bytes = self.client.get(&url, name, limit, Ok)?;
                place.insert(Listing::parse(&bytes).context("the answer is no list of versions")?)
            }
        })
    }
}

impl Listing {
    fn parse(bytes: &[u8]) -> Result<Listing> {
        let source = json::decode(bytes)?;
        let tape = Tape::parse(&source)?;
        let text = |node: Node, object, key| Some(node.get(object)?.get(key)?.as_str()?.to_owned());
        let is_set = |it: Node| !it.is_null() && !matches!(it.scalar(), Some("false" | ""));
        let versions = tape
            .root()
            .get("versions")
            .context("it has no `versions`")?;
        let versions = versions.members().map(|(number, version)| Version {
            number: number.into(),
            tarball: text(version, "dist", "tarball"),
            sha1: text(version, "dist", "shasum"),
            is_unlisted: version.get("unlisted").is_some_and(is_set),
        });
        Ok(Listing {
            latest: text(tape.root(), "dist-tags", "latest"),
            versions: versions.collect(),
        })
    }
}
