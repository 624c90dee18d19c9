//! Packs definitions into the index and the compressed blocks that `definitions/src/digest.rs` reads.

use std::fmt::Write as _;
use std::io::Write as _;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::Value;

/// Neighbours in a block compress well together, but a look-up inflates those ahead of its own.
const BLOCK_BYTES: usize = 24 * 1024;

/// The columns of the index that come from the definition, in the order of sorting.
const COLUMNS: [&str; 5] = ["url", "resourceType", "version", "id", "name"];

#[derive(Default)]
pub struct Packed {
    pub index: String,
    pub blocks: Vec<u8>,
}

pub fn pack(definitions: &[Value]) -> anyhow::Result<Packed> {
    let mut definitions: Vec<&Value> = definitions.iter().collect();
    definitions.sort_by_key(|definition| columns(definition));

    let mut packed = Packed::default();
    let mut block = String::new();
    for definition in definitions {
        let columns = columns(definition);
        let fits_index = !columns[0].is_empty() && !columns.concat().contains(char::is_control);
        anyhow::ensure!(fits_index, "{columns:?} cannot be a line of the index");

        let json = definition.to_string();
        if block.len() + json.len() > BLOCK_BYTES {
            flush(&mut block, &mut packed.blocks)?;
        }
        let (columns, offset) = (columns.join("\t"), packed.blocks.len());
        let (start, end) = (block.len(), block.len() + json.len());
        writeln!(packed.index, "{columns}\t{offset}\t{start}\t{end}")?;
        block.push_str(&json);
    }
    flush(&mut block, &mut packed.blocks)?;
    Ok(packed)
}

fn columns(definition: &Value) -> [&str; 5] {
    COLUMNS.map(|key| definition[key].as_str().unwrap_or_default())
}

fn flush(block: &mut String, blocks: &mut Vec<u8>) -> std::io::Result<()> {
    if !block.is_empty() {
        let mut encoder = DeflateEncoder::new(blocks, Compression::best());
        encoder.write_all(block.as_bytes())?;
        encoder.finish()?;
        block.clear();
    }
    Ok(())
}
