//! The measurements as Markdown: comparisons with their targets, further figures, and notes.

use std::fmt::{self, Display};

use super::race::Race;

#[derive(Clone, Copy)]
pub enum Quantity {
    Seconds(f64),
    Bytes(f64),
}

impl Quantity {
    fn amount(self) -> f64 {
        let (Self::Seconds(amount) | Self::Bytes(amount)) = self;
        amount
    }
}

impl Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = match self {
            Self::Seconds(_) => [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")],
            Self::Bytes(_) => [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")],
        };
        let amount = self.amount();
        let (size, unit) = units
            .into_iter()
            .find(|(size, _)| amount >= *size)
            .unwrap_or(units[2]);
        write!(out, "{} {unit}", three_digits(amount / size))
    }
}

fn three_digits(number: f64) -> String {
    let decimals = [100.0, 10.0]
        .iter()
        .filter(|&&bound| number < bound)
        .count();
    format!("{number:.decimals$}")
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Ours is at most this share of theirs.
    AtMost(f64),
    /// Theirs is at least this many times ours.
    TimesFaster(f64),
    /// The ratio is only reported.
    None,
}

impl Target {
    /// The cells for the ratio, the target and whether it is met.
    fn judge(self, share: f64) -> [String; 3] {
        let (target, is_met) = match self {
            Target::AtMost(most) => (format!("at most {most:?}"), share <= most),
            Target::TimesFaster(1.0) => ("faster".to_owned(), share <= 1.0),
            Target::TimesFaster(least) => (format!("{least} times faster"), share.recip() >= least),
            Target::None => return [self.ratio(share), String::new(), String::new()],
        };
        let met = if is_met { "yes" } else { "**no**" };
        [self.ratio(share), target, met.to_owned()]
    }

    fn ratio(self, share: f64) -> String {
        match self {
            Target::TimesFaster(_) if share <= 1.0 => {
                format!("{} times faster", three_digits(share.recip()))
            }
            Target::TimesFaster(_) => format!("{} times slower", three_digits(share)),
            _ => format!("{share:.2}"),
        }
    }
}

#[derive(Default)]
pub struct Report {
    races: Vec<String>,
    comparisons: Vec<String>,
    figures: Vec<String>,
    notes: Vec<String>,
}

impl Report {
    pub fn compare(
        &mut self,
        what: &str,
        ours: Quantity,
        against: &str,
        theirs: Quantity,
        target: Target,
    ) {
        let [ratio, target, met] = target.judge(ours.amount() / theirs.amount());
        self.comparisons.push(format!(
            "| {what} | {ours} | {against} | {theirs} | {ratio} | {target} | {met} |"
        ));
    }

    pub fn race(&mut self, what: &str, against: &str, race: &Race, target: Target) {
        let [ours, theirs] = race.seconds.map(Quantity::Seconds);
        let [ratio, goal, met] = target.judge(ours.amount() / theirs.amount());
        let [least, most] = match target {
            Target::TimesFaster(_) => [1, 0].map(|end| three_digits(race.spread[end].recip())),
            _ => race.spread.map(|it| format!("{it:.2}")),
        };
        let instructions = race.instructions.map_or(String::new(), |[ours, theirs]| {
            let count = |count: f64| match count < 1e6 {
                true => format!("{} k", three_digits(count / 1e3)),
                false => format!("{} M", three_digits(count / 1e6)),
            };
            format!("{} of {}: {:.2}", count(ours), count(theirs), ours / theirs)
        });
        self.races.push(format!(
            "| {what} | {ours} | {against} | {theirs} | {ratio} | {least} to {most} \
             | {instructions} | {goal} | {met} |"
        ));
    }

    pub fn figure(&mut self, what: &str, measured: impl Display) {
        self.figures.push(format!("| {what} | {measured} |"));
    }

    pub fn note(&mut self, note: impl Display) {
        self.notes.push(format!("- {note}"));
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sections = [
            (
                "| What | Ours | Against | Theirs | Ratio | Spread | Instructions | Target | Met |\n\
                 | --- | ---: | --- | ---: | ---: | ---: | ---: | --- | --- |\n",
                &self.races,
            ),
            (
                "| What | Ours | Against | Theirs | Ratio | Target | Met |\n\
                 | --- | ---: | --- | ---: | ---: | --- | --- |\n",
                &self.comparisons,
            ),
            ("| What | Measured |\n| --- | --- |\n", &self.figures),
            ("", &self.notes),
        ];
        for (heading, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            writeln!(out, "{heading}{}\n", lines.join("\n"))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Quantity::Seconds;
    use super::*;

    #[test]
    fn a_row_says_whether_its_target_is_met() {
        let mut report = Report::default();
        report.compare("a", Seconds(8e-6), "b", Seconds(10e-6), Target::AtMost(0.7));
        report.compare(
            "c",
            Seconds(8e-6),
            "d",
            Seconds(0.02),
            Target::TimesFaster(500.0),
        );
        assert_eq!(
            report.comparisons,
            [
                "| a | 8.00 µs | b | 10.0 µs | 0.80 | at most 0.7 | **no** |",
                "| c | 8.00 µs | d | 20.0 ms | 2500 times faster | 500 times faster | yes |",
            ]
        );
    }
}
