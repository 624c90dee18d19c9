//! The disagreements that are understood, from `tests/hapi/explained.toml`.

use anyhow::{Context, Result};
use regex_lite::Regex;
use serde::{Deserialize, Deserializer};

use super::corpus::read;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Validator {
    Hapi,
    Profilegen,
}

/// An error that only one validator raises, and the evidence on it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Explanation {
    pub name: String,
    raised_by: Validator,
    #[serde(deserialize_with = "pattern")]
    error: Regex,
    evidence: String,
}

#[derive(Deserialize)]
pub struct Explanations {
    #[serde(default)]
    explanation: Vec<Explanation>,
}

impl Explanations {
    pub fn load() -> Result<Self> {
        let file = crate::repository().join("tests/hapi/explained.toml");
        Self::parse(&read(&file)?).with_context(|| format!("in {}", file.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let explanations: Self = toml::from_str(text)?;
        for Explanation { name, evidence, .. } in &explanations.explanation {
            anyhow::ensure!(!evidence.trim().is_empty(), "`{name}` has no evidence");
        }
        Ok(explanations)
    }

    /// The explanation of the first error, provided that every error has one.
    pub fn of(&self, raised_by: Validator, errors: &[String]) -> Option<&Explanation> {
        let explain = |error: &String| {
            let mut known = self.explanation.iter();
            known.find(|known| known.raised_by == raised_by && known.error.is_match(error))
        };
        errors
            .iter()
            .map(explain)
            .collect::<Option<Vec<_>>>()?
            .first()
            .copied()
    }
}

fn pattern<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Regex, D::Error> {
    Regex::new(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rejection_is_explained_only_if_all_of_its_errors_are() {
        let text =
            "[[explanation]]\nname = 'n'\nraised-by = 'hapi'\nerror = '^known'\nevidence = 'e'";
        let explanations = Explanations::parse(text).unwrap();
        let errors = ["known fault".to_owned(), "another".to_owned()];
        assert!(explanations.of(Validator::Hapi, &errors[..1]).is_some());
        assert!(explanations.of(Validator::Hapi, &errors).is_none());
        assert!(
            explanations
                .of(Validator::Profilegen, &errors[..1])
                .is_none()
        );
    }

    #[test]
    fn the_committed_explanations_load() {
        Explanations::load().unwrap();
    }
}
