//! The XHTML of a narrative.

use serde_json::{Value, json};

use crate::fixture::*;

const FAULT: &str = "error[narrative] Patient.text.div @ Narrative.div";

fn narrative(div: &str) -> Value {
    patient(json!({"text": {"status": "generated", "div": div}}))
}

fn inside(content: &str) -> String {
    format!("<div xmlns=\"http://www.w3.org/1999/xhtml\">{content}</div>")
}

#[test]
fn a_narrative_has_only_basic_and_inactive_xhtml() {
    r4().accepts(narrative(&inside(
        "<!-- a --><p id='p'>a &amp; &#160;<br/><a href='#p'>b</a></p><ul> <li>c</li></ul>",
    )));
    for (div, why) in [
        ("<div>a</div>".to_owned(), "must have xmlns"),
        ("a".to_owned(), "inside one `div`"),
        (format!("<!DOCTYPE div>{}", inside("a")), "DOCTYPE"),
        (inside(" "), "some text"),
        (inside("<b>a"), "does not match"),
        (inside("a&nbsp;"), "entities"),
        (inside("a&#0;"), "entities"),
        (inside("a&#+65;"), "entities"),
        (inside("<script>a</script>"), "element `script`"),
        (inside("<p onclick='a'>a</p>"), "attribute `onclick`"),
        (inside("<a href='JavaScript:a()'>a</a>"), "active content"),
        (inside("<p><div>a</div></p>"), "not allowed inside `p`"),
        (inside("<li>a</li>"), "not allowed inside `div`"),
    ] {
        let issue = r4().finds(narrative(&div), FAULT);
        assert!(issue.message().contains(why), "{issue}");
    }
    r4().finds(
        narrative(&inside("<img src='#nowhere'/>")),
        "error[narrative] Patient.text.div",
    );
}

#[test]
fn an_element_holds_only_what_html_lets_it() {
    for sound in [
        "<table><caption>a</caption><colgroup><col/></colgroup><col/><tbody><tr><th/></tr></tbody><tr/></table>",
        "<dl><dt>a</dt><dd><ol><li><pre>b</pre></li></ol></dd></dl>",
        "<h6><a><b><a>a</a></b></a></h6><map><area/></map>",
        "<blockquote><p>a</p></blockquote><span><p><![CDATA[<]]></p></span >",
    ] {
        r4().accepts(narrative(&inside(sound)));
    }
    for (content, why) in [
        ("a<h7/>", "`h7` is not allowed in a narrative"),
        ("a<p><p/></p>", "`p` is not allowed inside `p`"),
        (
            "a<p><blockquote/></p>",
            "`blockquote` is not allowed inside `p`",
        ),
        ("a<a><a/></a>", "`a` is not allowed inside `a`"),
        (
            "a<b><blockquote><ul/></blockquote></b>",
            "`ul` is not allowed inside `blockquote`",
        ),
        (
            "a<table><td/></table>",
            "`td` is not allowed inside `table`",
        ),
        ("a<br><b/></br>", "`b` is not allowed inside `br`"),
        ("<ul>a</ul>", "text is not allowed directly inside `ul`"),
    ] {
        let issue = r4().finds(narrative(&inside(content)), FAULT);
        assert!(issue.message().contains(why), "{issue}");
    }
}

#[test]
fn a_link_is_a_location_that_runs_nothing() {
    let linking = |to: &str| narrative(&inside(&format!("<a href='{to}'>a</a>")));
    for sound in [
        "mailto:ward@example.org",
        "a.html",
        "https://example.org/wards/north.html#beds",
    ] {
        r4().accepts(linking(sound));
    }
    for faulty in [
        "",
        "urn:oid:1.2.3",
        "javascript:location.reload",
        "&#106;avascript.and.then.more",
        "https://example.org/a ward/north-of-the-river.html",
        "https://example.org/wards/north^",
    ] {
        r4().finds(linking(faulty), FAULT);
    }
}
