//! The elements and attributes that a narrative may have, and what each element may hold.
//!
//! Names are matched as bytes, which compiles to a decision tree and not to one comparison each.

/// A set of the roles that an element can have in its parent.
pub(super) type Roles = u16;

const ORDINARY: Roles = 1;
const ANCHOR: Roles = 1 << 1;
/// What a `p` cannot hold, although other inline content can.
const PARAGRAPH: Roles = 1 << 2;
const BLOCK: Roles = 1 << 3;
const AREA: Roles = 1 << 4;
const TABLE_PART: Roles = 1 << 5;
const COLUMN: Roles = 1 << 6;
const ROW: Roles = 1 << 7;
const CELL: Roles = 1 << 8;
const LIST_ITEM: Roles = 1 << 9;
const DEFINITION: Roles = 1 << 10;

/// What an element holds unless it lists its children.
const FLOW: Roles = ORDINARY | ANCHOR | PARAGRAPH | BLOCK | AREA;

/// The rules of one element.
#[derive(Clone, Copy)]
pub(super) struct Tag {
    role: Roles,
    holds: Roles,
    /// Whether there may be no block at any depth inside it.
    is_inline: bool,
}

impl Tag {
    /// Stands for an element that is not allowed, so that what it holds is still checked.
    pub const UNKNOWN: Tag = Tag::holding(ORDINARY, FLOW);

    /// `None` for an element that is not allowed.
    #[inline]
    pub fn of(element: &str) -> Option<Tag> {
        Some(match element.as_bytes() {
            b"div" => Tag::holding(BLOCK, FLOW),
            b"blockquote" => Tag::holding(PARAGRAPH, FLOW),
            b"li" => Tag::holding(LIST_ITEM, FLOW),
            b"td" | b"th" => Tag::holding(CELL, FLOW),
            b"dd" => Tag::holding(DEFINITION, FLOW),
            b"p" => Tag::inline(PARAGRAPH, FLOW & !PARAGRAPH),
            b"a" => Tag::inline(ANCHOR, FLOW & !ANCHOR),
            b"pre" => Tag::inline(BLOCK, FLOW),
            b"caption" => Tag::inline(TABLE_PART, FLOW),
            b"dt" => Tag::inline(DEFINITION, FLOW),
            [b'h', b'1'..=b'6']
            | b"address"
            | b"span"
            | b"b"
            | b"i"
            | b"em"
            | b"strong"
            | b"small"
            | b"big"
            | b"tt"
            | b"dfn"
            | b"q"
            | b"var"
            | b"abbr"
            | b"acronym"
            | b"cite"
            | b"bdo"
            | b"kbd"
            | b"sub"
            | b"sup"
            | b"code"
            | b"samp" => Tag::inline(ORDINARY, FLOW),
            b"br" | b"hr" | b"img" => Tag::holding(ORDINARY, 0),
            b"area" => Tag::holding(AREA, 0),
            b"col" => Tag::holding(COLUMN, 0),
            b"table" => Tag::holding(BLOCK, TABLE_PART | COLUMN | ROW),
            b"thead" | b"tfoot" | b"tbody" => Tag::holding(TABLE_PART, ROW),
            b"tr" => Tag::holding(ROW, CELL),
            b"colgroup" => Tag::holding(TABLE_PART, COLUMN),
            b"ul" | b"ol" => Tag::holding(BLOCK, LIST_ITEM),
            b"dl" => Tag::holding(ORDINARY, DEFINITION),
            b"map" => Tag::holding(ORDINARY, AREA),
            _ => return None,
        })
    }

    const fn holding(role: Roles, holds: Roles) -> Tag {
        Tag {
            role,
            holds,
            is_inline: false,
        }
    }

    const fn inline(role: Roles, holds: Roles) -> Tag {
        Tag {
            role,
            holds,
            is_inline: true,
        }
    }

    /// Its rules where it stands inside `parent`.
    #[inline]
    pub fn within(mut self, parent: Tag) -> Tag {
        self.is_inline |= parent.is_inline;
        self
    }

    #[inline]
    pub fn holds(self, child: Tag) -> bool {
        self.holds & child.role != 0 && !(self.is_inline && child.role == BLOCK)
    }

    #[inline]
    pub fn holds_text(self) -> bool {
        self.holds & ORDINARY != 0
    }
}

#[inline]
pub(super) fn allows(element: &str, attribute: &str) -> bool {
    match attribute.as_bytes() {
        b"id" | b"idref" | b"class" | b"style" | b"title" | b"lang" | b"xml:lang"
        | b"xml:space" | b"dir" | b"accesskey" | b"tabindex" | b"span" | b"width" | b"align"
        | b"valign" | b"char" | b"charoff" | b"abbr" | b"axis" | b"headers" | b"scope"
        | b"rowspan" | b"colspan" => true,
        b"href" | b"shape" | b"coords" => matches!(element, "a" | "area"),
        b"name" => matches!(element, "a" | "map"),
        b"charset" | b"type" | b"hreflang" | b"rel" | b"rev" => element == "a",
        b"src" | b"longdesc" | b"height" | b"usemap" | b"ismap" => element == "img",
        b"alt" => matches!(element, "img" | "area"),
        b"border" => matches!(element, "img" | "table"),
        b"summary" | b"frame" | b"rules" | b"cellspacing" | b"cellpadding" => element == "table",
        b"cite" => matches!(element, "blockquote" | "q"),
        b"nohref" => element == "area",
        b"nowrap" => element == "td",
        b"space" => element == "pre",
        _ => attribute.starts_with("xmlns"),
    }
}
