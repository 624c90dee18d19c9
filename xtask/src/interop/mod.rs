//! `cargo xtask interop`.

#[derive(clap::Args)]
pub struct Interop {}

impl Interop {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("not implemented")
    }
}
