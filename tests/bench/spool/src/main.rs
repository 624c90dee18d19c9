//! `bench-spool MODE FOLDER COUNT` writes that many events to the folder, in one of several ways,
//! and prints how many seconds an event took.

mod backlog;
mod served;

use std::env;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use fhir_audit_events::interaction::{Guide, Interaction, Kind};
use fhir_audit_tower::Spool;
use tokio::task::JoinSet;

/// How many tasks or connections write at once.
const WRITERS: u64 = 64;

#[tokio::main]
async fn main() -> Result<()> {
    let [_, mode, folder, count] = &Vec::from_iter(env::args())[..] else {
        bail!("usage: bench-spool sync-each|append|serve|backlog FOLDER COUNT");
    };
    let (folder, count) = (Path::new(folder), count.parse()?);
    ensure!(
        count % WRITERS == 0,
        "COUNT must be a multiple of {WRITERS}"
    );
    let time = match mode.as_str() {
        "sync-each" => sync_each(folder, count)?,
        "append" => append(&Spool::open(folder)?, count).await?,
        "serve" => served::requests(Spool::open(folder)?, count).await?,
        "backlog" => backlog::fill_and_deliver(folder, count).await?,
        other => bail!("unknown mode {other}"),
    };
    println!("{}", time.as_secs_f64() / count as f64);
    Ok(())
}

fn event() -> String {
    Interaction::new(Kind::Read, "https://fhir.hospital.test/r4", 200)
        .client("192.0.2.41")
        .resource("Observation/d94a0f37")
        .patients(["Patient/5b7e21c4"])
        .request_id("3f1c9b52-7d0e-4a86-b1f4-92c5e07a6d13")
        .to_json(Guide::Balp)
        .remove(0)
}

/// The least that a log with one sync for each event must do.
fn sync_each(folder: &Path, count: u64) -> Result<Duration> {
    let (mut file, line) = (File::create(folder.join("events"))?, event() + "\n");
    let start = Instant::now();
    for _ in 0..count {
        file.write_all(line.as_bytes())?;
        file.sync_data()?;
    }
    Ok(start.elapsed())
}

/// Each task waits until its event is on disk before it appends the next.
async fn append(spool: &Spool, count: u64) -> Result<Duration> {
    in_parallel(spool, count, |count| {
        let (spool, event) = (spool.clone(), event());
        async move {
            for _ in 0..count {
                spool.append_json([&event]).await?;
            }
            Ok(())
        }
    })
    .await
}

/// Times writers that each get their share of the count, and checks that the spool has it all.
async fn in_parallel<Writer>(
    spool: &Spool,
    count: u64,
    writer: impl Fn(u64) -> Writer,
) -> Result<Duration>
where
    Writer: Future<Output = Result<()>> + Send + 'static,
{
    let writers = Vec::from_iter((0..WRITERS).map(|_| writer(count / WRITERS)));
    let start = Instant::now();
    let outcomes = JoinSet::from_iter(writers).join_all().await;
    let time = start.elapsed();
    outcomes.into_iter().collect::<Result<()>>()?;
    ensure!(spool.backlog().events == count, "{spool:?} lacks events");
    Ok(time)
}
