//! Cuts a stream of UTF-8 into frames, one for each resource, with its place in the file.
//!
//! Text is pushed in pieces of any size. A bad frame spoils only itself, and one past the size
//! limit is refused at the limit and then passed over without being kept.

use std::io;
use std::ops::Range;

use fhir_profilegen_runtime::json::Position;

use super::layout::{self, BYTE_ORDER_MARK, Layout};
use super::nesting::{Nesting, Stop};
use crate::verdict::FILE_START;

/// How much is read at a time, and so about how large a batch is.
pub const BLOCK_BYTES: usize = 128 << 10;

/// What stands in a file where one resource should.
#[derive(Debug, PartialEq)]
pub struct Frame {
    pub start: Position,
    /// Its range in the batch's bytes, or why there is nothing to parse.
    pub content: Result<Range<usize>, Fault>,
}

/// Why a frame has no text.
#[derive(Debug, PartialEq)]
pub enum Fault {
    /// It is past the limit on the size of a resource.
    TooLarge,
    /// The file is damaged, empty, or of a kind that holds no FHIR JSON.
    Malformed(String),
    /// The system could not read the file.
    Unreadable(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        match error.kind() {
            io::ErrorKind::InvalidData => Fault::Malformed(error.to_string()),
            _ => Fault::Unreadable(format!("cannot read the file: {error}")),
        }
    }
}

/// The state of one file's framing.
pub struct Framer {
    limit: usize,
    buffer: Vec<u8>,
    /// Where the text that is in no frame yet starts, in the buffer and in the file.
    start: usize,
    position: Position,
    /// How much of the buffer has been searched for the end of the current frame.
    searched: usize,
    state: State,
    /// The current frame has been reported as a fault, so its text is dropped.
    is_refused: bool,
    frames: Vec<Frame>,
    has_found_any: bool,
}

enum State {
    /// Before any text, and again after an array or a document.
    Unknown,
    Line,
    /// In plain text, and whether the last byte searched ends a line.
    Prose(bool),
    Document(Nesting),
    /// In an array, between items.
    After(Punctuation),
    Item(Nesting),
    Finished,
}

#[derive(Clone, Copy, PartialEq)]
enum Punctuation {
    Bracket,
    Comma(Position),
    Item,
    /// An item that lacks its end, and with it perhaps its comma.
    BrokenItem,
}

impl Framer {
    pub fn new(limit: usize) -> Framer {
        Framer {
            limit,
            buffer: Vec::new(),
            start: 0,
            position: FILE_START,
            searched: 0,
            state: State::Unknown,
            is_refused: false,
            frames: Vec::new(),
            has_found_any: false,
        }
    }

    /// How many frames are ready to take.
    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.state, State::Finished)
    }

    /// Takes the next piece of text.
    pub fn push(&mut self, text: &[u8]) {
        if self.frames.is_empty() && self.start > 0 {
            self.buffer.drain(..self.start);
            self.rebase();
        }
        self.buffer.extend_from_slice(text);
        while self.step(false) {}
        if !self.is_refused && self.searched - self.start > self.limit {
            self.refuse(Fault::TooLarge);
        }
        if self.is_refused {
            self.advance(self.searched);
        }
    }

    /// Ends the text. `damage` is why it ends early, and takes the place of an unfinished frame.
    pub fn finish(&mut self, damage: Option<Fault>) {
        while self.step(true) {}
        let is_in_array = matches!(self.state, State::After(_));
        let has_rest = !self.rest().trim_ascii().is_empty();
        match damage {
            Some(fault) => self.report(self.position, fault),
            None if is_in_array => self.malformed(self.position, "the array has no closing `]`"),
            None if has_rest && !self.is_finished() => self.cut(self.buffer.len()),
            None => {}
        }
        if !self.has_found_any {
            self.malformed(FILE_START, "there is no resource in the file");
        }
        self.state = State::Finished;
    }

    /// The frames so far, and the bytes that their ranges point into.
    pub fn take(&mut self) -> (Vec<u8>, Vec<Frame>) {
        // The next batch will be about as large, unless this one held an outsize frame.
        let mut rest = Vec::with_capacity(self.buffer.len().min(BLOCK_BYTES) * 5 / 4);
        rest.extend_from_slice(self.rest());
        self.rebase();
        let bytes = std::mem::replace(&mut self.buffer, rest);
        (bytes, std::mem::take(&mut self.frames))
    }

    /// Moves on by one frame or one mark between frames. False when that takes more text.
    fn step(&mut self, is_end: bool) -> bool {
        let unsearched = &self.buffer[self.searched..];
        let found = match &mut self.state {
            State::Unknown => return self.find_layout(is_end),
            &mut State::After(last) => return self.find_item(last),
            State::Finished => return false,
            State::Line => memchr::memchr(b'\n', unsearched).map(|at| (at, Stop::Closed)),
            State::Prose(is_after_line) => end_of_prose(unsearched, is_after_line),
            State::Document(nesting) | State::Item(nesting) => nesting.walk(unsearched),
        };
        let Some((length, stop)) = found else {
            self.searched = self.buffer.len();
            return false;
        };
        let end = self.searched + length;
        match (&self.state, stop) {
            (State::Line, _) => {
                self.cut_line(end);
            }
            // What trails a document belongs to it, so a stray bracket makes one bad resource.
            (State::Document(_), Stop::Closed) => self.searched = end,
            (State::Document(_), Stop::Delimiter) => self.searched = end + 1,
            (State::Document(_) | State::Prose(_), Stop::Sibling) => {
                self.cut(end);
                self.state = State::Unknown;
            }
            (_, Stop::Delimiter) if self.buffer[end] == b'}' => self.searched = end + 1,
            (_, Stop::Sibling) => {
                self.cut(end);
                self.state = State::After(Punctuation::BrokenItem);
            }
            _ => {
                self.cut(end);
                self.state = State::After(Punctuation::Item);
            }
        }
        true
    }

    fn find_layout(&mut self, is_end: bool) -> bool {
        self.skip_blanks();
        let (head, seen) = (self.rest(), self.searched - self.start);
        let is_too_large = head.len() > self.limit;
        // Only a new line can change the answer, which keeps a very long one from being reread.
        let has_news = seen < 4096 || memchr::memchr(b'\n', &head[seen..]).is_some();
        if head.is_empty() || !(is_end || is_too_large || has_news) {
            self.searched = self.buffer.len();
            return false;
        }
        let is_long_line = is_too_large && memchr::memchr(b'\n', &head[..self.limit]).is_none();
        self.state = match layout::of(head, is_end || is_too_large) {
            None => {
                self.searched = self.buffer.len();
                return false;
            }
            Some(Layout::Array) => {
                self.advance(self.start + 1);
                State::After(Punctuation::Bracket)
            }
            Some(Layout::Documents) if !is_long_line => {
                State::Document(Nesting::new(self.position.column - 1))
            }
            Some(Layout::Lines | Layout::Documents) => State::Line,
            Some(Layout::Prose) => State::Prose(false),
            Some(Layout::Foreign(cause)) => {
                self.malformed(self.position, cause);
                State::Finished
            }
        };
        self.searched = self.start;
        true
    }

    fn find_item(&mut self, last: Punctuation) -> bool {
        self.skip_blanks();
        let Some(&byte) = self.rest().first() else {
            return false;
        };
        let here = self.position;
        match (byte, last) {
            (b']', Punctuation::Comma(comma)) => {
                self.malformed(comma, "JSON allows no trailing comma before `]`");
            }
            (b',', Punctuation::Bracket | Punctuation::Comma(_)) => {
                self.malformed(here, "a resource is missing before this comma");
            }
            (b']' | b',', _) => {}
            (_, Punctuation::Item) if byte != b'/' => {
                self.refuse(Fault::Malformed(
                    "a comma is missing before this item".into(),
                ));
            }
            _ => {}
        }
        self.state = match byte {
            b']' => State::Unknown,
            b',' => State::After(Punctuation::Comma(here)),
            _ => State::Item(Nesting::new(here.column - 1)),
        };
        if matches!(byte, b']' | b',') {
            self.advance(self.start + 1);
        }
        true
    }

    /// Ends the current line at the line feed at `end`.
    fn cut_line(&mut self, end: usize) {
        self.add_frame(end);
        (self.start, self.searched) = (end + 1, end + 1);
        self.position = Position {
            line: self.position.line + 1,
            column: 1,
        };
    }

    /// Ends the current frame before `end`.
    fn cut(&mut self, end: usize) {
        self.add_frame(end);
        self.advance(end);
    }

    fn add_frame(&mut self, end: usize) {
        // Joined files have a mark at the start of each part.
        if self.buffer[self.start..end].starts_with(BYTE_ORDER_MARK) {
            self.start += BYTE_ORDER_MARK.len();
        }
        let length = self.buffer[self.start..end].trim_ascii_end().len();
        if std::mem::take(&mut self.is_refused) || length == 0 {
            return;
        }
        self.has_found_any = true;
        self.frames.push(Frame {
            start: self.position,
            content: match length > self.limit {
                true => Err(Fault::TooLarge),
                false => Ok(self.start..self.start + length),
            },
        });
    }

    fn refuse(&mut self, fault: Fault) {
        self.report(self.position, fault);
        self.is_refused = true;
    }

    fn malformed(&mut self, start: Position, cause: &str) {
        self.report(start, Fault::Malformed(cause.into()));
    }

    fn report(&mut self, start: Position, fault: Fault) {
        self.has_found_any = true;
        let content = Err(fault);
        self.frames.push(Frame { start, content });
    }

    fn rest(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn skip_blanks(&mut self) {
        loop {
            self.advance(self.buffer.len() - self.rest().trim_ascii_start().len());
            if !self.rest().starts_with(BYTE_ORDER_MARK) {
                return;
            }
            // The mark takes no column.
            self.start += BYTE_ORDER_MARK.len();
        }
    }

    fn advance(&mut self, to: usize) {
        let mut passed = &self.buffer[self.start..to];
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            self.position.line += memchr::memchr_iter(b'\n', passed).count();
            (self.position.column, passed) = (1, &passed[last + 1..]);
        }
        self.position.column += passed.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        self.start = to;
        self.searched = self.searched.max(to);
    }

    /// Follows the removal of all that came before `start`.
    fn rebase(&mut self) {
        self.searched -= self.start;
        self.start = 0;
    }
}

/// Where the first line that opens an object starts.
fn end_of_prose(text: &[u8], is_after_line: &mut bool) -> Option<(usize, Stop)> {
    let opens_line = |&at: &usize| text[..at].last().map_or(*is_after_line, |&it| it == b'\n');
    let end = memchr::memchr_iter(b'{', text).find(opens_line);
    *is_after_line = text.last().map_or(*is_after_line, |&it| it == b'\n');
    end.map(|end| (end, Stop::Sibling))
}

#[cfg(test)]
mod tests;
