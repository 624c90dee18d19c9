//! Joins the lines that prettyplease breaks too eagerly: it gives each of a builder's type parameters
//! a line, and each link of a short chain of calls.

/// The longest line that joining makes.
const WIDTH: usize = 120;

pub(super) fn joined(source: &str) -> String {
    let mut text = String::with_capacity(source.len());
    let (mut line, mut is_in_parameters) = (0, false);
    for next in source.lines() {
        let (before, code) = (&text[line..], next.trim_start());
        let is_code = !before.trim_start().starts_with("//");
        let is_in_list =
            is_code && (before.ends_with('<') || (is_in_parameters && before.ends_with(',')));
        let has_room = before.len() + code.len() < WIDTH;
        is_in_parameters = is_in_list && is_parameter(code);
        if is_in_list && code.starts_with('>') {
            text.truncate(text.trim_end_matches(',').len());
            text.push_str(code);
        } else if is_in_parameters && has_room {
            text.push_str(if before.ends_with(',') { " " } else { "" });
            text.push_str(code);
        } else if is_code
            && has_room
            && code.starts_with('.')
            && before.trim_start().starts_with("self")
        {
            text.push_str(code);
        } else {
            text.push_str(if text.is_empty() { "" } else { "\n" });
            line = text.len();
            text.push_str(next);
        }
    }
    text
}

/// Whether a line has only a type parameter, or an argument for one.
fn is_parameter(code: &str) -> bool {
    let name = code.strip_suffix(" = Unset,").or(code.strip_suffix(','));
    name.is_some_and(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

#[test]
fn type_parameters_and_chains_are_joined_and_comments_are_not() {
    let broken = "/// a <\nB,\nfn f() -> Builder<\n    HasA,\n    Set,\n> {\n    self\n        .0\n        .a\n}";
    assert_eq!(
        joined(broken),
        "/// a <\nB,\nfn f() -> Builder<HasA, Set> {\n    self.0.a\n}"
    );
}
