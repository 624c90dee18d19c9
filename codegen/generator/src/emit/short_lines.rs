//! Joins the lines that prettyplease breaks too eagerly: its margin is narrow, and it gives each of a
//! builder's type parameters a line.

/// The longest line that joining makes.
const WIDTH: usize = 120;

pub(super) fn joined(source: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    // The lines that end in a bracket which is still open.
    let mut open: Vec<usize> = Vec::new();
    for line in source.lines() {
        let code = line.trim_start();
        lines.push(line.to_owned());
        if code.starts_with("//") {
            continue;
        }
        if code.starts_with([')', '>', ']'])
            && let Some(first) = open.pop()
        {
            join_list(&mut lines, first);
        } else if code.starts_with('.') && lines.len() > 1 {
            let first = lines.len() - 2;
            join_list(&mut lines, first);
        }
        if code.ends_with(['(', '<', '[']) {
            open.push(lines.len() - 1);
        }
    }
    lines.join("\n")
}

/// Makes one line of those from `first` on, if they fit and have no block or comment.
fn join_list(lines: &mut Vec<String>, first: usize) {
    let mut joined = lines[first].clone();
    for line in &lines[first + 1..] {
        let code = line.trim_start();
        if joined.len() > WIDTH
            || joined.ends_with(['{', ';'])
            || code.starts_with("//")
            || joined.trim_start().starts_with("//")
        {
            return;
        }
        if code.starts_with([')', '>', ']']) {
            // The comma of a tuple of one is not optional, and generated code has none.
            joined.truncate(joined.trim_end_matches(',').len());
        } else if !joined.ends_with(['(', '<', '[']) && !code.starts_with('.') {
            joined.push(' ');
        }
        joined.push_str(code);
    }
    if joined.len() <= WIDTH {
        lines.truncate(first);
        lines.push(joined);
    }
}

#[test]
fn lists_and_chains_are_joined_and_comments_and_blocks_are_not() {
    for (broken, whole) in [
        (
            "fn f(\n    a: A,\n) -> B<\n    C,\n    D,\n> {\n}",
            "fn f(a: A) -> B<C, D> {\n}",
        ),
        ("self\n    .0\n    .a", "self.0.a"),
        ("/// a (\n/// )", "/// a (\n/// )"),
        (
            "f(\n    X {\n        a: 1,\n    },\n);",
            "f(\n    X {\n        a: 1,\n    },\n);",
        ),
    ] {
        assert_eq!(joined(broken), whole);
    }
}
