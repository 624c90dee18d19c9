//! The files that the command line names: files, folders and `-`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fhir_profilegen_validator::{Release, mentions_resource};
use same_file::Handle;
use walkdir::WalkDir;

/// Something to read resources from.
pub enum Source {
    StandardInput,
    /// The size is unknown for a pipe or a device.
    File {
        path: PathBuf,
        size: Option<u64>,
    },
}

/// What a list of paths holds.
#[derive(Default)]
pub struct Listing {
    pub sources: Vec<Source>,
    /// Files in folders that show no sign of resources, by name or by content.
    pub skipped: Vec<PathBuf>,
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Source::StandardInput => "<stdin>".into(),
            Source::File { path, .. } => path.to_string_lossy().into(),
        }
    }

    pub fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Source::StandardInput => Box::new(io::stdin()),
            Source::File { path, .. } => Box::new(File::open(path)?),
        })
    }
}

impl Listing {
    /// Fails when a path is not there, so that a slip of the pen is found before a long run.
    pub fn of(paths: &[PathBuf]) -> Result<Listing> {
        let is_dash = |path: &PathBuf| path.as_os_str() == "-";
        if paths.iter().filter(|path| is_dash(path)).count() > 1 {
            bail!("`-` is given twice, and standard input can be read only once");
        }
        let mut listing = Listing::default();
        for path in paths {
            if is_dash(path) {
                listing.sources.push(Source::StandardInput);
                continue;
            }
            let metadata = path.metadata().with_context(|| cannot_read(path))?;
            if metadata.is_dir() {
                listing.add_folder(path)?;
            } else if metadata.is_file() && is_standard_output(path) {
                bail!("{} is both an input and the output", path.display());
            } else {
                let size = metadata.is_file().then_some(metadata.len());
                let path = path.clone();
                listing.sources.push(Source::File { path, size });
            }
        }
        Ok(listing)
    }

    /// The bytes to read, if every source has a size.
    pub fn size(&self) -> Option<u64> {
        let size = |source: &Source| match source {
            Source::StandardInput => None,
            Source::File { size, .. } => *size,
        };
        self.sources.iter().map(size).sum()
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let before = self.sources.len();
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
        let visible = walk.min_depth(1).into_iter();
        for entry in visible.filter_entry(|entry| !is_hidden(entry.file_name())) {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) if error.loop_ancestor().is_some() => continue,
                // A link to nothing is reported in its turn, like any file that cannot be read.
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    if !path.file_name().is_some_and(is_hidden) {
                        self.sources.push(Source::File { path, size: None });
                    }
                    continue;
                }
            };
            let path = entry.path().to_owned();
            if entry.file_type().is_dir() {
                continue;
            }
            if entry.file_type().is_file()
                && may_hold_resources(&path)
                && !is_standard_output(&path)
            {
                let size = entry.metadata().ok().map(|metadata| metadata.len());
                self.sources.push(Source::File { path, size });
            } else {
                self.skipped.push(path);
            }
        }
        if self.sources.len() == before {
            bail!(
                "there is no JSON file in {}, and no FHIR XML",
                folder.display()
            );
        }
        Ok(())
    }
}

/// The release that every path states, by being a folder with a file `fhir-version`, as a spool is.
pub fn stated_release(paths: &[PathBuf]) -> Option<Release> {
    let mut stated = paths.iter().map(|folder| {
        let path = Some(folder.join("fhir-version")).filter(|it| it.is_file())?;
        Release::from_version(std::fs::read_to_string(path).ok()?.trim())
    });
    let first = stated.next()??;
    stated.all(|it| it == Some(first)).then_some(first)
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

/// Reading what is being written would never end.
fn is_standard_output(path: &Path) -> bool {
    matches!((Handle::stdout(), Handle::from_path(path)), (Ok(output), Ok(file)) if output == file)
}

/// Rotated logs have names like `audit.ndjson.2.gz` and `audit.log`, so any part of the name counts,
/// and so does the content. A file that cannot be read counts too, so that it is reported.
fn may_hold_resources(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_ascii_lowercase();
    let extensions: Vec<&str> = name.split('.').skip(1).collect();
    if extensions
        .iter()
        .any(|it| matches!(*it, "json" | "ndjson" | "jsonl"))
    {
        return true;
    }
    // Pages quote resources as samples.
    if matches!(extensions.last(), Some(&("md" | "html"))) {
        return false;
    }
    File::open(path).and_then(mentions_resource).unwrap_or(true)
}
