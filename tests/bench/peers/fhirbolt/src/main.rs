//! fhirbolt's typed parse, straight into the release's `AuditEvent`.

use fhirbolt::json::from_slice;
use fhirbolt::model::{r4, r5};
use stopwatch::error_of;

fn main() -> anyhow::Result<()> {
    stopwatch::serve(|request| match request.release {
        "r4" => Ok(request.time(
            |json| from_slice::<r4::resources::AuditEvent>(json, None),
            error_of,
        )),
        "r5" => Ok(request.time(
            |json| from_slice::<r5::resources::AuditEvent>(json, None),
            error_of,
        )),
        other => anyhow::bail!("fhirbolt has no model of {other}"),
    })
}
