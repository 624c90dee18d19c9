//! Prints events that `Interaction` makes, one a line: the guide and the case, a tab, and the JSON.

use std::io::{self, Write, stdout};

use fhir_audit_events::interaction::Guide;
use fhir_audit_events_tests::built::interactions::{GUIDES, odd, ordinary};

/// HAPI takes some milliseconds for each event.
const SEEDS: u64 = 66;

fn main() -> io::Result<()> {
    let odd = (0..SEEDS).map(|seed| (format!("with the seed {seed}"), odd(seed)));
    for (index, (name, interaction)) in ordinary().into_iter().chain(odd).enumerate() {
        for guide in GUIDES {
            // Only its claim differs from the current version's.
            if guide == Guide::Zorgviewer1_7 && index % 7 != 0 {
                continue;
            }
            for event in interaction.to_json(guide) {
                writeln!(stdout(), "{guide:?} {name}\t{event}")?;
            }
        }
    }
    Ok(())
}
