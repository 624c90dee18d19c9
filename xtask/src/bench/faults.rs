//! What an event with one fault costs, against a sound one.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use super::contender::Contender;
use super::event::{self, Event};
use super::report::Quantity::Seconds;
use super::report::{Report, Target};
use crate::interop::corpus::Case;
use crate::interop::mutation::mutations;

const MUTATIONS: usize = 600;
const ROUNDS: usize = 40;

/// The costliest copy of an event that has one kind of fault.
struct Costliest {
    name: String,
    seconds: f64,
    sound_seconds: f64,
}

impl Costliest {
    fn ratio(&self) -> f64 {
        self.seconds / self.sound_seconds
    }
}

pub fn measure(report: &mut Report) -> Result<()> {
    let events = event::events()?;
    for (name, program) in [
        ("`validate_json`", event::program()?),
        ("`Validator`", event::validator_program()?),
    ] {
        let mut contender = Contender::start(name, "validate_json", &mut Command::new(program))?;
        let mut kinds: BTreeMap<String, Costliest> = BTreeMap::new();
        for Event { valid, .. } in &events {
            for (kind, faulty) in costliest_of_each_kind(&mut contender, valid)? {
                let timed = take_turns(&mut contender, &faulty, valid)?;
                if kinds.get(&kind).is_none_or(|it| it.ratio() < timed.ratio()) {
                    kinds.insert(kind, timed);
                }
            }
        }
        let mut kinds = Vec::from_iter(kinds);
        kinds.sort_by(|a, b| b.1.ratio().total_cmp(&a.1.ratio()));
        for (kind, it) in &kinds {
            eprintln!("{name}, {kind}: {:.2} for {}", it.ratio(), it.name);
        }
        if let Some((kind, worst)) = kinds.first() {
            report.compare(
                &format!(
                    "{name}, the costliest of {} kinds of fault (`{kind}`)",
                    kinds.len()
                ),
                Seconds(worst.seconds),
                "the sound event",
                Seconds(worst.sound_seconds),
                Target::AtMost(4.0),
            );
        }
    }
    Ok(())
}

/// Groups the faulty copies of an event by the code of their first error.
fn costliest_of_each_kind(contender: &mut Contender, sound: &Case) -> Result<Vec<(String, Case)>> {
    let mut copies = mutations(&[vec![sound.clone()]], 1, MUTATIONS)?;
    copies.extend(with_unknown_texts(sound)?);
    let mut kinds: BTreeMap<String, (f64, Case)> = BTreeMap::new();
    for copy in copies {
        let error = contender.objection(&copy)?.unwrap_or_default();
        let kind = error.split(['[', ']']).nth(1).unwrap_or("no error");
        let record = kinds.get(kind).map_or(0.0, |it| it.0);
        // A busy moment only ever adds time, so a record has to stand several times.
        let mut seconds = f64::INFINITY;
        for _ in 0..5 {
            if seconds > record {
                seconds = seconds.min(contender.glimpse(&copy)?);
            }
        }
        if seconds > record {
            kinds.insert(kind.to_owned(), (seconds, copy));
        }
    }
    Ok(kinds.into_iter().map(|(kind, it)| (kind, it.1)).collect())
}

/// Each key and each string in turn, changed to one that is near it and to some that are not.
fn with_unknown_texts(sound: &Case) -> Result<Vec<Case>> {
    let (json, mut copies) = (&sound.resource, Vec::new());
    let quotes = Vec::from_iter(json.match_indices('"').map(|it| it.0));
    for &[open, close] in quotes.as_chunks().0 {
        let text = &json[open + 1..close];
        for other in [&format!("{text}9"), "119999", "no-such-thing-as-this"] {
            let resource = [&json[..=open], other, &json[close..]].concat();
            serde_json::from_str::<Value>(&resource)?;
            copies.push(Case {
                name: format!("{}: `{text}` at byte {open} as `{other}`", sound.name),
                resource,
                ..sound.clone()
            });
        }
    }
    Ok(copies)
}

fn take_turns(contender: &mut Contender, faulty: &Case, sound: &Case) -> Result<Costliest> {
    let (mut times, mut sound_times) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        times.push(contender.glimpse(faulty)?);
        sound_times.push(contender.glimpse(sound)?);
    }
    Ok(Costliest {
        name: faulty.name.clone(),
        seconds: super::median(times),
        sound_seconds: super::median(sound_times),
    })
}
