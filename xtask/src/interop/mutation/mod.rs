//! Seeded mutations of example resources. Each changes one thing, and knows no profile.

mod spelling;
mod tree;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::{Result, ensure};
use fastrand::Rng;
use serde_json::{Value, json};

use super::corpus::Case;
use tree::{Address, Child, Json};

/// Tries for each mutation asked for, after which the examples are taken to have no more.
const TRIES: usize = 100;

/// The strings that the examples have under each key.
type Vocabulary = BTreeMap<String, BTreeSet<String>>;

/// Makes `count` distinct mutations of the examples, which come as one list a guide.
pub fn mutations(guides: &[Vec<Case>], seed: u64, count: usize) -> Result<Vec<Case>> {
    let mut examples = Vec::new();
    let mut vocabulary = Vocabulary::new();
    let mut seen = HashSet::new();
    for guide in guides {
        for case in guide {
            let tree = Json::new(serde_json::from_str(&case.resource)?, "");
            for (_, Child { key, value }) in tree.descendants() {
                if let Json::Scalar(Value::String(text)) = value {
                    vocabulary
                        .entry(key.clone())
                        .or_default()
                        .insert(text.clone());
                }
            }
            seen.insert(tree.to_string());
            // A guide weighs the square root of its examples, so that the small ones get their turn.
            let weight = (100 / guide.len()).isqrt().max(1);
            examples.extend(std::iter::repeat_n((case, tree), weight));
        }
    }

    let mut mutator = Mutator {
        rng: Rng::with_seed(seed),
        vocabulary,
    };
    let tries = (0..count * TRIES).filter_map(|_| {
        let (case, original) = mutator.rng.choice(&examples)?;
        let (change, resource) = mutator.mutate(original)?;
        let name = format!("{}: {change}", case.name);
        seen.insert(resource.clone()).then(|| Case {
            name,
            resource,
            ..(*case).clone()
        })
    });
    let cases: Vec<_> = tries.take(count).collect();
    ensure!(
        cases.len() == count,
        "the examples give only {} mutations",
        cases.len()
    );
    Ok(cases)
}

struct Mutator {
    rng: Rng,
    vocabulary: Vocabulary,
}

/// Each change says what it did, or gives `None` where it does not apply.
impl Mutator {
    fn mutate(&mut self, original: &Json) -> Option<(String, String)> {
        let descendants = original.descendants();
        let (place, _) = self.rng.choice(&descendants)?;
        let mut tree = original.clone();
        let siblings = tree.children_at(&place.parent)?;
        let change = match self.rng.u8(..10) {
            0 | 1 => Self::drop(siblings, place),
            2 | 3 => self.repeat(siblings, place)?,
            4 => self.relocate(&mut tree, place)?,
            5 => self.retype(&mut siblings[place.index], place)?,
            _ => self.respell(&mut siblings[place.index], place)?,
        };
        Some((format!("{} {change}", place.path), tree.to_string()))
    }

    fn drop(siblings: &mut Vec<Child>, place: &Address) -> String {
        siblings.remove(place.index);
        "dropped".to_owned()
    }

    fn repeat(&mut self, siblings: &mut Vec<Child>, place: &Address) -> Option<String> {
        // Keys far outnumber items, and a repeated key tests one rule only.
        (place.is_item || self.rng.u8(..8) == 0).then(|| {
            siblings.insert(place.index, siblings[place.index].clone());
            "repeated".to_owned()
        })
    }

    /// Moves an item within or between arrays of its key, or a member to an object that lacks it.
    fn relocate(&mut self, tree: &mut Json, place: &Address) -> Option<String> {
        let child = tree.children_at(&place.parent)?.remove(place.index);
        let mut targets = tree.descendants();
        targets.retain(|(_, target)| match &target.value {
            Json::Array(_) => place.is_item && target.key == child.key,
            Json::Object(members) => {
                !place.is_item && members.iter().all(|member| member.key != child.key)
            }
            Json::Scalar(_) => false,
        });
        // Mostly at the same depth, where the element has a chance of being allowed.
        if self.rng.u8(..4) > 0 {
            targets.retain(|(target, _)| target.parent.len() + 1 == place.parent.len());
        }
        let (target, _) = self.rng.choice(targets)?;
        let children = tree.children_at(&target.route())?;
        let position = self.rng.usize(..=children.len());
        children.insert(position, child);
        Some(format!("moved to {}, position {position}", target.path))
    }

    fn retype(&mut self, child: &mut Child, place: &Address) -> Option<String> {
        if !place.is_item
            && let Some(key) = spelling::retype(&child.key, &mut self.rng)
        {
            child.key = key;
            return Some(format!("retyped as {}", child.key));
        }
        child.value = match (&child.value, self.rng.u8(..3)) {
            (Json::Scalar(Value::String(text)), 0 | 1) if child.key == "reference" => {
                Json::Scalar(spelling::retype(text, &mut self.rng)?.into())
            }
            (Json::Scalar(Value::String(text)), 0) => {
                Json::Scalar(serde_json::from_str(text).ok()?)
            }
            (Json::Scalar(scalar), 0) => Json::Scalar(scalar.to_string().into()),
            (Json::Array(items), 0) => items.first()?.value.clone(),
            (_, 1) => Json::Array(vec![child.clone()]),
            _ => {
                let others = [
                    json!(null),
                    json!(true),
                    json!(1),
                    json!("text"),
                    json!([]),
                    json!({}),
                ];
                Json::new(self.rng.choice(others)?, &child.key)
            }
        };
        Some(format!("retyped as {}", child.value))
    }

    fn respell(&mut self, child: &mut Child, place: &Address) -> Option<String> {
        if !place.is_item && self.rng.u8(..16) == 0 {
            child.key = spelling::typo(&child.key, &mut self.rng)?;
            return Some(format!("respelled as the key {}", child.key));
        }
        let Json::Scalar(scalar) = &mut child.value else {
            return None;
        };
        *scalar = match &*scalar {
            Value::Bool(flag) => (!flag).into(),
            // A value from another example is well formed, so only a profile can object to it.
            Value::String(_) if self.rng.u8(..3) == 0 => self
                .rng
                .choice(self.vocabulary.get(&child.key)?)?
                .as_str()
                .into(),
            Value::String(text) => spelling::respell(text, &mut self.rng)?.into(),
            _ => return None,
        };
        Some(format!("respelled as {scalar}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXAMPLE: &str =
        r#"{"agent":[{"name":"Ann","who":{"reference":"Device/1"}},{"requestor":true}]}"#;

    fn mutated(seed: u64) -> Vec<Case> {
        let resource = EXAMPLE.to_owned();
        let example = Case {
            name: "example".into(),
            release: "r4",
            profiles: Vec::new(),
            resource,
        };
        mutations(&[vec![example]], seed, 100).unwrap()
    }

    #[test]
    fn mutations_are_distinct_json_of_every_kind() {
        let cases = mutated(1);
        let texts: HashSet<_> = cases.iter().map(|case| case.resource.as_str()).collect();
        assert_eq!(texts.len(), 100);
        assert!(!texts.contains(EXAMPLE));
        assert!(
            texts
                .iter()
                .all(|text| serde_json::from_str::<Value>(text).is_ok())
        );
        for kind in ["dropped", "repeated", "moved", "retyped", "respelled"] {
            assert!(
                cases.iter().any(|case| case.name.contains(kind)),
                "none is {kind}"
            );
        }
    }

    #[test]
    fn the_seed_decides_the_mutations() {
        let texts = |seed| {
            mutated(seed)
                .into_iter()
                .map(|case| case.resource)
                .collect::<Vec<_>>()
        };
        assert_eq!(texts(1), texts(1));
        assert_ne!(texts(1), texts(2));
    }
}
