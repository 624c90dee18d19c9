//! Times two contenders on the same resources.
//!
//! A shared machine only ever adds time, so the least of many short rounds is the steadiest figure.
//! The two take turns, so that a busy moment slows them alike.

use anyhow::Result;

use super::contender::Contender;
use crate::interop::corpus::Case;

/// The rounds are dealt into heats, each of which gives a ratio of its own.
const HEATS: usize = 4;

pub struct Race {
    /// The mean over the resources of the least time of a call, for us and for the rival.
    pub seconds: [f64; 2],
    /// The least and the greatest of the heats' ratios of our time to the rival's.
    pub spread: [f64; 2],
    /// The mean instructions of a call, where they were counted.
    pub instructions: Option<[f64; 2]>,
}

pub fn race(mut contenders: [&mut Contender; 2], cases: &[Case]) -> Result<Race> {
    let bytes: usize = cases.iter().map(|case| case.resource.len()).sum();
    let is_slow = bytes > 200_000 || contenders.iter().any(|it| it.has_long_rounds());
    let rounds = if is_slow {
        4
    } else {
        100 / cases.len().min(10)
    };
    for contender in &mut contenders {
        contender.warm_up(cases)?;
    }
    let mut heats = vec![vec![[f64::INFINITY; 2]; cases.len()]; HEATS];
    for round in 0..rounds * HEATS {
        for (case, least) in cases.iter().zip(&mut heats[round % HEATS]) {
            for (contender, least) in contenders.iter_mut().zip(least) {
                *least = least.min(contender.round(case)?);
            }
        }
    }
    Ok(Race::of(&heats))
}

impl Race {
    /// From each heat's least times for each resource.
    fn of(heats: &[Vec<[f64; 2]>]) -> Self {
        let mean = |heats: &[Vec<[f64; 2]>], side: usize| {
            let least = |case: usize| {
                let times = heats.iter().map(|heat| heat[case][side]);
                times.fold(f64::INFINITY, f64::min)
            };
            (0..heats[0].len()).map(least).sum::<f64>() / heats[0].len() as f64
        };
        let ratios = heats.chunks(1).map(|heat| mean(heat, 0) / mean(heat, 1));
        Race {
            seconds: [mean(heats, 0), mean(heats, 1)],
            spread: [
                ratios.clone().fold(f64::INFINITY, f64::min),
                ratios.fold(0.0, f64::max),
            ],
            instructions: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_times_count_and_the_heats_give_the_spread() {
        let race = Race::of(&[vec![[1.0, 4.0], [5.0, 4.0]], vec![[2.0, 8.0], [3.0, 2.0]]]);
        assert_eq!(race.seconds, [2.0, 3.0]);
        assert_eq!(race.spread, [0.5, 0.75]);
    }
}
