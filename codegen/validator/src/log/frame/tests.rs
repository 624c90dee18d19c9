use super::*;

const LIMIT: usize = 60;

fn framed(pieces: std::slice::Chunks<u8>) -> Vec<String> {
    let mut framer = Framer::new(LIMIT);
    let mut found = Vec::new();
    let mut collect = |framer: &mut Framer| {
        let (bytes, frames) = framer.take();
        for Frame { start, content } in frames {
            let content = match content {
                Ok(range) => String::from_utf8_lossy(&bytes[range]).into_owned(),
                Err(Fault::Malformed(cause)) => format!("! {cause}"),
                Err(fault) => format!("! {fault:?}"),
            };
            found.push(format!("{}:{} {content}", start.line, start.column));
        }
    };
    for piece in pieces {
        framer.push(piece);
        if framer.frames() > 0 {
            collect(&mut framer);
        }
        assert!(framer.rest().len() <= LIMIT + piece.len());
    }
    framer.finish(None);
    collect(&mut framer);
    found
}

/// The frames are the same wherever the reads happen to end.
#[track_caller]
fn check(text: &str, expected: &[&str]) {
    for size in 1..=text.len().max(1) {
        let found = framed(text.as_bytes().chunks(size));
        assert_eq!(found, expected, "in pieces of {size}");
    }
}

#[test]
fn lines_keep_their_numbers() {
    check("{}\r\n\r\n \n{\"a\":1}", &["1:1 {}", "4:1 {\"a\":1}"]);
    check("\u{feff}\n{}\n\u{feff}{}", &["2:1 {}", "3:1 {}"]);
}

#[test]
fn a_bad_first_line_spoils_only_itself() {
    for bad in [
        "{\"a\":\"cut",
        "{\"a\":",
        "{\"a\":[",
        "started",
        "[INFO] up",
        "<14>",
    ] {
        let text = format!("{bad}\n{{}}\n{{}}\n");
        check(&text, &[&format!("1:1 {bad}"), "2:1 {}", "3:1 {}"]);
    }
    check("a\nb\n{}", &["1:1 a", "2:1 b", "3:1 {}"]);
}

#[test]
fn a_resource_over_several_lines_is_one_frame() {
    for text in [
        "{\n  \"a\": \"}\\\"\"\n}",
        "{\"entry\":[\n{}\n,\n{}\n]}",
        "// note\n{\n  \"a\": 1\n}",
        "{\n  \"a\": 1},\n  \"b\": 2\n}",
        "<Patient>\n  <id/>\n</Patient>",
    ] {
        check(text, &[&format!("1:1 {text}")]);
    }
}

#[test]
fn indented_resources_may_follow_one_another() {
    check("{\n}\n{\n}\n", &["1:1 {\n}", "3:1 {\n}"]);
    check(
        "{\n \"a\": \"cut\n{\n}",
        &["1:1 {\n \"a\": \"cut", "3:1 {\n}"],
    );
}

#[test]
fn items_of_an_array_keep_their_places() {
    check(
        "[{\"é\":\"],\"}, 7 ,{}]",
        &["1:2 {\"é\":\"],\"}", "1:14 7", "1:17 {}"],
    );
    check(
        "[\n  {\n  },\n  {}\n]\n[{}]",
        &["2:3 {\n  }", "4:3 {}", "6:2 {}"],
    );
}

#[test]
fn a_broken_item_spoils_only_itself() {
    check(
        "[\n{\"a\":\"cut\n{},\n{}]",
        &["2:1 {\"a\":\"cut", "3:1 {}", "4:1 {}"],
    );
    check("[\n {\"a\":{},\n {}\n]", &["2:2 {\"a\":{},", "3:2 {}"]);
}

#[test]
fn damage_to_an_array_is_named() {
    let trailing = "1:4 ! JSON allows no trailing comma before `]`";
    check("[{},]", &["1:2 {}", trailing]);
    let missing = "1:4 ! a comma is missing before this item";
    check("[{}{},{}]", &["1:2 {}", missing, "1:7 {}"]);
    check("[{},", &["1:2 {}", "1:5 ! the array has no closing `]`"]);
    check("[{},{\"a\"", &["1:2 {}", "1:5 {\"a\""]);
}

#[test]
fn a_text_without_a_resource_is_a_fault() {
    for text in ["", " \r\n", "\u{feff}", "[ ]"] {
        check(text, &["1:1 ! there is no resource in the file"]);
    }
}

#[test]
fn a_frame_past_the_limit_is_refused_and_the_rest_go_on() {
    let large = format!("{{\"a\":\"{}\"}}", "x".repeat(3 * LIMIT));
    let refused = "1:1 ! TooLarge";
    check(&format!("{large}\n{{}}"), &[refused, "2:1 {}"]);
    check(&format!("{{}}\n{large}"), &["1:1 {}", "2:1 ! TooLarge"]);
    check(&format!("[{large},\n{{}}]"), &["1:2 ! TooLarge", "2:1 {}"]);
    check(&format!("{{\n \"b\": {large}\n}}"), &[refused]);
}

#[test]
fn any_text_gives_a_frame_and_no_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let parts = [
        "{", "}", "[", "]", ",", ":", "\"", "\\", "\n", " ", "é", "\u{feff}", "{}",
    ];
    for _ in 0..5000 {
        let text = (0..random.usize(..120)).map(|_| parts[random.usize(..parts.len())]);
        let text: String = text.collect();
        let found = framed(text.as_bytes().chunks(random.usize(1..40)));
        assert!(!found.is_empty(), "{text:?}");
    }
}
