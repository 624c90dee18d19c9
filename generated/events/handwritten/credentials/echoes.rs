//! Finds known credentials where a text repeats them.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use super::decoded::Decoded;

const MARK: &[u8] = b"[removed]";

/// This many bytes in a row of a secret are a repetition of it.
const FRAGMENT: usize = 12;

/// A shorter secret could be any word's part, so it counts only as a word of its own.
const SHORT: usize = 8;

/// Each secret costs a pass over the text, and a client chooses how many it sends.
const MOST_SECRETS: usize = 64;

/// The credentials of one request, decoded and [folded](fold).
#[derive(Default)]
pub(crate) struct Secrets(Vec<Vec<u8>>);

impl Secrets {
    /// Adds a credential. Of `Basic abc` or `a=b; c=d` it adds each value.
    pub fn add(&mut self, value: &[u8]) {
        let value = value.trim_ascii();
        let is_gap = |byte: &u8| matches!(byte, b' ' | b';' | b',' | b'"' | b'\r' | b'\n');
        for word in value.split(is_gap) {
            let equals = word.iter().position(|&byte| byte == b'=');
            let after_name = equals.map(|at| &word[at + 1..]);
            // A cookie such as `lang=en` would take every `en` with it.
            for secret in [Some(word), after_name].into_iter().flatten() {
                let is_whole = secret.len() == value.len() && !secret.is_empty();
                if (is_whole || secret.len() >= SHORT) && self.0.len() < MOST_SECRETS {
                    self.0
                        .push(Decoded::new(secret).bytes.iter().map(fold).collect());
                }
            }
        }
    }

    /// Removes each secret, also one whose end was cut off.
    pub fn remove<'a>(&self, raw: &'a [u8]) -> Cow<'a, [u8]> {
        if self.0.is_empty() {
            return Cow::Borrowed(raw);
        }
        let text = Decoded::new(raw);
        text.replace(
            self.echoes(&text.bytes.iter().map(fold).collect::<Vec<_>>()),
            MARK,
        )
    }

    /// Gives a function that removes any long fragment of a secret as well. It takes longer to
    /// prepare, and is for the error messages in which servers quote a token's middle or end.
    pub fn fragment_remover(&self) -> impl Fn(&[u8]) -> Vec<u8> {
        let fragments: HashSet<_> = self.0.iter().flat_map(|it| it.windows(FRAGMENT)).collect();
        move |raw| {
            let text = Decoded::new(raw);
            let folded: Vec<u8> = text.bytes.iter().map(fold).collect();
            let mut ranges = self.echoes(&folded);
            let windows = folded.windows(FRAGMENT).enumerate();
            let found = windows.filter(|(_, window)| fragments.contains(window));
            ranges.extend(found.map(|(start, _)| start..start + FRAGMENT));
            text.replace(ranges, MARK).into_owned()
        }
    }

    fn echoes(&self, text: &[u8]) -> Vec<Range<usize>> {
        let is_in_word = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphanumeric);
        let mut ranges = Vec::new();
        for secret in &self.0 {
            let mut start = 0;
            while start < text.len() {
                let pairs = text[start..].iter().zip(secret);
                let length = pairs.take_while(|(left, right)| left == right).count();
                let is_word = || !is_in_word(start.wrapping_sub(1)) && !is_in_word(start + length);
                if length >= FRAGMENT || (length == secret.len() && (length >= SHORT || is_word()))
                {
                    ranges.push(start..start + length);
                    start += length;
                } else {
                    start += 1;
                }
            }
        }
        ranges
    }
}

/// Hides the differences that a server may make: of case, and between a form's `+` and a space.
fn fold(byte: &u8) -> u8 {
    match byte {
        b' ' => b'+',
        _ => byte.to_ascii_lowercase(),
    }
}
