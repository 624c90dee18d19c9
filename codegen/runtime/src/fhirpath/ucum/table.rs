//! UCUM's prefixes and atoms, from the table that `cargo xtask digest` writes.
//!
//! A line has a code, a kind, whether the code takes a prefix, and its definition as a number and
//! a unit. The lines that start with `#` are UCUM's notice.

use std::collections::HashMap;
use std::sync::LazyLock;

static PREFIXES: LazyLock<Vec<Row>> =
    LazyLock::new(|| rows().filter(|it| it.kind == Kind::Prefix).collect());

static ATOMS: LazyLock<HashMap<&str, Row>> = LazyLock::new(|| {
    let atoms = rows().filter(|it| it.kind != Kind::Prefix);
    atoms.map(|it| (it.code, it)).collect()
});

pub(super) struct Row {
    pub code: &'static str,
    pub kind: Kind,
    is_metric: bool,
    pub value: &'static str,
    pub unit: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Prefix,
    /// It converts to no other atom: one of the seven base units, or an arbitrary one like `[iU]`.
    Base,
    /// A multiple of its definition.
    Derived,
    /// A function of its definition, as `Cel` and `[pH]` are.
    Special,
}

/// An atom, and the value of its prefix.
pub(super) fn find(symbol: &str) -> Option<(&'static Row, &'static str)> {
    let prefixed = |prefix: &Row| {
        let atom = ATOMS.get(symbol.strip_prefix(prefix.code)?)?;
        atom.is_metric.then_some((atom, prefix.value))
    };
    let bare = ATOMS.get(symbol).map(|atom| (atom, "1"));
    bare.or_else(|| PREFIXES.iter().find_map(prefixed))
}

pub(super) fn rows() -> impl Iterator<Item = Row> {
    let lines = include_str!("table.tsv").lines();
    lines.filter(|it| !it.starts_with('#')).filter_map(|line| {
        let mut columns = line.split('\t');
        Some(Row {
            code: columns.next()?,
            kind: match columns.next()? {
                "prefix" => Kind::Prefix,
                "base" => Kind::Base,
                "special" => Kind::Special,
                _ => Kind::Derived,
            },
            is_metric: columns.next()? == "metric",
            value: columns.next()?,
            unit: columns.next()?,
        })
    })
}
