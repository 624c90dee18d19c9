//! A StructureDefinition's own JSON with a snapshot put in.

use std::sync::Arc;

use super::generator::Generator;
use super::tree::label;
use super::{Snapshots, Trail};
use crate::load::{Json, StructureDefinition};
use crate::{Error, Warning};

impl Snapshots {
    /// The definition's JSON with a snapshot made from its differential, after sorting that if asked.
    ///
    /// Other tools will trust the result, so this refuses all that the reference implementation
    /// does, where [`Snapshots::of`] only warns. A snapshot that cannot be made anew is kept.
    pub fn print(
        &self,
        definition: &Arc<StructureDefinition>,
        sort: bool,
    ) -> Result<(String, Vec<Warning>), Error> {
        let mut members = self.library.json_of(definition)?.members().to_vec();
        let has_snapshot = !definition.snapshot.is_empty();
        if has_snapshot && (definition.differential.is_empty() || !definition.is_constraint) {
            return Ok((format!("{:#}", Json::Object(members)), Vec::new()));
        }
        let base = match self
            .base_of(definition)
            .and_then(|base| self.of_definition(&base))
        {
            Ok(base) => base,
            Err(error) if has_snapshot => {
                let warning =
                    Warning::new(format!("its snapshot is kept as it is: {}", error.cause()));
                return Ok((
                    format!("{:#}", Json::Object(members)),
                    vec![warning.in_file(&definition.origin.file)],
                ));
            }
            Err(error) => return Err(error),
        };
        let generated = Generator::run(self, definition, &base, &Trail::default())?;
        if let Some(lapse) = generated
            .widenings
            .into_iter()
            .chain(generated.lapses)
            .next()
        {
            return Err(lapse);
        }
        let (elements, positions): (Vec<_>, Vec<_>) = generated.root.flatten().into_iter().unzip();
        let order: Vec<usize> = positions.into_iter().flatten().collect();
        if !sort {
            refuse_disorder(definition, &order)?;
        }
        members.retain(|(key, _)| key != "snapshot");
        let place = members.iter().position(|(key, _)| key == "differential");
        if let Some(place) = place {
            reorder(&mut members[place].1, &order);
        }
        let elements = elements
            .iter()
            .map(|it| it.to_json(definition.release))
            .collect();
        let snapshot = Json::Object(vec![("element".into(), Json::Array(elements))]);
        members.insert(
            place.unwrap_or(members.len()),
            ("snapshot".into(), snapshot),
        );
        Ok((format!("{:#}", Json::Object(members)), generated.warnings))
    }
}

/// `order` has the differential's indexes in the snapshot's order.
fn refuse_disorder(definition: &StructureDefinition, order: &[usize]) -> Result<(), Error> {
    let Some(&[early, late]) = order.windows(2).find(|pair| pair[0] > pair[1]) else {
        return Ok(());
    };
    let [early, late] = [early, late].map(|index| label(&definition.differential[index]));
    let cause = format!(
        "the differential is out of order: in the base this comes before {late}; `--sort` puts it in order"
    );
    Err(Error::new(cause).at(early).in_file(&definition.origin.file))
}

fn reorder(differential: &mut Json, order: &[usize]) {
    let Json::Object(members) = differential else {
        return;
    };
    let Some((_, Json::Array(elements))) = members.iter_mut().find(|(key, _)| key == "element")
    else {
        return;
    };
    elements.retain(|it| *it != Json::Null);
    // An element that left no trace in the snapshot keeps its place.
    let mut places = order.to_vec();
    places.sort_unstable();
    let original = elements.clone();
    for (&place, &index) in places.iter().zip(order) {
        elements[place] = original[index].clone();
    }
}
