//! `cargo xtask release-check`: the ways of getting the toolkit that take too long for every change.

use anyhow::ensure;

use crate::process::cargo;

pub fn run() -> anyhow::Result<()> {
    let tests = "test --package profilegen-tests --test downstream -- --ignored --test-threads 1";
    ensure!(
        cargo().args(tests.split(' ')).status()?.success(),
        "`cargo {tests}` failed"
    );
    Ok(())
}
