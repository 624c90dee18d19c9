//! Splits the text into words and lists.

/// One piece of the text.
pub(super) enum Form {
    Word(&'static str),
    /// A word in backticks.
    Quoted(&'static str),
    List(Vec<Form>),
}

impl Form {
    /// A word, in backticks or not.
    pub fn text(&self) -> Option<&'static str> {
        match *self {
            Form::Word(text) | Form::Quoted(text) => Some(text),
            Form::List(_) => None,
        }
    }

    pub fn number(&self) -> Option<i64> {
        self.text()?.parse().ok()
    }

    pub fn count(&self) -> Option<u32> {
        match self.text()? {
            "*" => Some(u32::MAX),
            _ => self.number()?.try_into().ok(),
        }
    }

    /// The first word of a list and the rest of it. A word counts as a list of one.
    pub fn split(&self) -> Option<(&'static str, &[Form])> {
        match self {
            Form::List(forms) => Some((forms.first()?.text()?, &forms[1..])),
            word => Some((word.text()?, &[])),
        }
    }
}

/// Takes the next form from `rest`. `None` at its end, at a closing parenthesis, and on a fault.
pub(super) fn next(rest: &mut &'static str) -> Option<Form> {
    *rest = rest.trim_ascii_start();
    if let Some(inside) = rest.strip_prefix('(') {
        *rest = inside;
        let forms = std::iter::from_fn(|| next(rest)).collect();
        *rest = rest.strip_prefix(')')?;
        Some(Form::List(forms))
    } else if let Some(inside) = rest.strip_prefix('`') {
        let word;
        (word, *rest) = inside.split_once('`')?;
        unescaped(word).map(Form::Quoted)
    } else {
        let is_end = |byte: u8| byte <= b' ' || byte == b')';
        let word;
        (word, *rest) = rest.split_at(rest.bytes().position(is_end)?);
        (!word.is_empty()).then_some(Form::Word(word))
    }
}

fn unescaped(word: &'static str) -> Option<&'static str> {
    let mut pieces = word.split('\\');
    let first = pieces.next()?;
    if first.len() == word.len() {
        return Some(word);
    }
    let mut bytes = Vec::from(first);
    for piece in pieces {
        let rest = match piece.strip_prefix('\n') {
            Some(rest) => rest,
            None => {
                bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
                &piece[2..]
            }
        };
        bytes.extend_from_slice(rest.as_bytes());
    }
    Some(String::from_utf8(bytes).ok()?.leak())
}

/// Like every table, what is read lives as long as the process.
pub(super) fn leak<T>(table: T) -> &'static T {
    Box::leak(Box::new(table))
}

/// Reads each of `forms`.
pub(super) fn each<T>(forms: &[Form], read: &dyn Fn(&Form) -> Option<T>) -> Option<&'static [T]> {
    let mut tables = Vec::with_capacity(forms.len());
    for form in forms {
        tables.push(read(form)?);
    }
    Some(tables.leak())
}
