//! `cargo xtask digest`.

#[derive(clap::Args)]
pub struct Digest {}

impl Digest {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("not implemented")
    }
}
