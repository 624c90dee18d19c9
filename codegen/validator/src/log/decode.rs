//! From a file's bytes to a stream of UTF-8, through gzip and UTF-16 where its first bytes say so.
//!
//! Damage is an error of the kind `InvalidData`, which comes after all that could still be read.
//! Bytes that claim no encoding pass through unchecked, so that a bad one spoils only its record.

use std::io::{self, Chain, Cursor, Read};

use fhir_profilegen_compiler::load::gzip;

/// A stream whose first bytes were looked at, and put back.
type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

/// The UTF-8 in a file.
pub struct Text<R>(Encoding<Peeked<Unpacked<Peeked<R>>>>);

enum Encoding<R> {
    Utf8(R),
    Utf16(Utf16<R>),
}

enum Unpacked<R> {
    Plain(R),
    Gzip(Box<gzip::Members<R>>),
}

pub fn text<R: Read>(file: R) -> io::Result<Text<R>> {
    let (head, file) = peek(file)?;
    let (head, stream) = peek(match head.starts_with(b"\x1F\x8B") {
        true => Unpacked::Gzip(Box::new(gzip::Members::new(file))),
        false => Unpacked::Plain(file),
    })?;
    let unsupported = |kind: &str, fix: &str| Err(damage(format!("the file is {kind}; {fix}")));
    match head[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] => unsupported("UTF-32", "save it as UTF-8"),
        [0x1F, 0x8B, ..] => unsupported("compressed twice", "unpack it first"),
        [b'P', b'K', 3, 4] => unsupported("a zip archive", "unpack it first"),
        [0x28, 0xB5, 0x2F, 0xFD] => unsupported("compressed with zstd", "unpack it first"),
        [0xFD, b'7', b'z', b'X'] => unsupported("compressed with xz", "unpack it first"),
        [b'B', b'Z', b'h', b'1'..=b'9'] => unsupported("compressed with bzip2", "unpack it first"),
        [0x04, 0x22, 0x4D, 0x18] => unsupported("compressed with lz4", "unpack it first"),
        [b'L', b'Z', b'I', b'P'] => unsupported("compressed with lzip", "unpack it first"),
        [0x5D, 0, 0, _] => unsupported("compressed with lzma", "unpack it first"),
        [0x1F, 0x9D, ..] => unsupported("compressed with `compress`", "unpack it first"),
        [b'7', b'z', 0xBC, 0xAF] => unsupported("a 7z archive", "unpack it first"),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0] => {
            Ok(Utf16::over(stream, u16::from_le_bytes))
        }
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F] => {
            Ok(Utf16::over(stream, u16::from_be_bytes))
        }
        _ => Ok(Encoding::Utf8(stream)),
    }
    .map(Text)
}

impl<R> Text<R> {
    pub fn was_utf16(&self) -> bool {
        matches!(self.0, Encoding::Utf16(_))
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Encoding::Utf8(stream) => stream.read(buffer),
            Encoding::Utf16(stream) => stream.read(buffer),
        }
    }
}

/// The first four bytes, and a stream that still has them.
fn peek<R: Read>(mut stream: R) -> io::Result<(Vec<u8>, Peeked<R>)> {
    let mut head = Vec::new();
    stream.by_ref().take(4).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(stream)))
}

fn damage(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let gzip = match self {
            Unpacked::Plain(stream) => return stream.read(buffer),
            Unpacked::Gzip(gzip) => gzip,
        };
        // Tells a damaged archive from a failing disk.
        gzip.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                damage("the gzip data ends early: the file is truncated")
            }
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                damage(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
}

/// Transcodes UTF-16 as it is read.
struct Utf16<R> {
    stream: R,
    unit: fn([u8; 2]) -> u16,
    /// Bytes that do not make a whole character yet.
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl<R> Utf16<R> {
    fn over(stream: R, unit: fn([u8; 2]) -> u16) -> Encoding<R> {
        Encoding::Utf16(Utf16 {
            stream,
            unit,
            undecoded: Vec::new(),
            decoded: Cursor::default(),
        })
    }

    fn decode(&mut self) {
        let (mut pairs, _) = self.undecoded.as_chunks::<2>();
        if let [whole @ .., last] = pairs
            && (0xD800..0xDC00).contains(&(self.unit)(*last))
        {
            pairs = whole;
        }
        let mut text = Vec::with_capacity(pairs.len());
        for character in char::decode_utf16(pairs.iter().map(|pair| (self.unit)(*pair))) {
            match character {
                Ok(character) => text.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                // A byte that is never UTF-8, so that this record is refused and the rest go on.
                Err(_) => text.push(0xFF),
            }
        }
        self.undecoded.drain(..pairs.len() * 2);
        self.decoded = Cursor::new(text);
    }
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.decoded.read(buffer)?;
            if length > 0 {
                return Ok(length);
            }
            match self.stream.read(buffer)? {
                0 if self.undecoded.is_empty() => return Ok(0),
                0 => return Err(damage("the UTF-16 text ends inside a character")),
                length => self.undecoded.extend(&buffer[..length]),
            }
            self.decode();
        }
    }
}
