//! Finds where a JSON value ends without parsing it, even when it is broken or comes in pieces.

/// A walk over the brackets and strings of one value.
pub struct Nesting {
    depth: usize,
    /// A bit for each of the innermost open brackets, set for `[`.
    arrays: u128,
    string: StringState,
    /// The last byte outside strings that is not white space.
    last: u8,
    /// The white space so far on this line, until something else comes.
    indent: Option<usize>,
    /// How far the value's first line is indented. Its siblings are indented alike.
    margin: usize,
    /// Whether a bracket has opened. Text before the first, such as a comment, is of the value.
    has_opened: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum StringState {
    Outside,
    Inside,
    AfterBackslash,
}

/// Why a walk stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// Just after the bracket that closes the value.
    Closed,
    /// At a comma or a closing bracket that is outside the value.
    Delimiter,
    /// At a `{` that opens a line at the margin, where JSON allows no value: the next one begins.
    Sibling,
}

impl Nesting {
    pub fn new(margin: usize) -> Nesting {
        Nesting {
            depth: 0,
            arrays: 0,
            string: StringState::Outside,
            last: 0,
            indent: None,
            margin,
            has_opened: false,
        }
    }

    /// Walks on through `text`, and gives how far it got if it stops there.
    pub fn walk(&mut self, text: &[u8]) -> Option<(usize, Stop)> {
        let mut at = 0;
        while at < text.len() {
            if self.string == StringState::Inside {
                at += memchr::memchr3(b'"', b'\\', b'\n', &text[at..])?;
            }
            let byte = text[at];
            match (self.string, byte) {
                // No string goes on past its line, so one lost quote does not swallow the file.
                (_, b'\n') => (self.string, self.indent) = (StringState::Outside, Some(0)),
                (StringState::AfterBackslash, _) => self.string = StringState::Inside,
                (StringState::Inside, b'"') => self.string = StringState::Outside,
                (StringState::Inside, _) => self.string = StringState::AfterBackslash,
                (_, b' ' | b'\t' | b'\r') => self.indent = self.indent.map(|width| width + 1),
                _ => match self.punctuation(byte) {
                    Some(Stop::Closed) => return Some((at + 1, Stop::Closed)),
                    Some(stop) => return Some((at, stop)),
                    None => {}
                },
            }
            at += 1;
        }
        None
    }

    fn punctuation(&mut self, byte: u8) -> Option<Stop> {
        if byte == b'{' && self.indent == Some(self.margin) && !self.allows_value() {
            return Some(Stop::Sibling);
        }
        (self.last, self.indent) = (byte, None);
        match byte {
            b'"' => self.string = StringState::Inside,
            b'{' | b'[' => {
                self.depth += 1;
                self.has_opened = true;
                self.arrays = self.arrays << 1 | u128::from(byte == b'[');
            }
            b',' | b'}' | b']' if self.depth == 0 => return Some(Stop::Delimiter),
            b'}' | b']' => {
                self.depth -= 1;
                self.arrays >>= 1;
                return (self.depth == 0).then_some(Stop::Closed);
            }
            _ => {}
        }
        None
    }

    fn allows_value(&self) -> bool {
        !self.has_opened
            || self.last == b':'
            || (self.arrays & 1 == 1 && matches!(self.last, b'[' | b','))
    }
}
