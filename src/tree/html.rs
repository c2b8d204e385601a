//! Trees on a page that works offline. The program's text is only ever markup's text, never a script's.

use std::fmt::Write;

use super::Tree;
use super::style::printable;

/// Any text, to stand in an element or an attribute of HTML or SVG.
pub fn escape(text: &str) -> String {
    let text: String = text.chars().map(|c| if c == '\t' { ' ' } else { printable(c) }).collect();
    html_escape::encode_quoted_attribute(&text).replace('\n', "&#10;")
}

/// A page with some markup, and then trees side by side.
pub fn page<'a>(title: &str, introduction: &str, trees: impl IntoIterator<Item = &'a Tree>) -> String {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{introduction}<main>\n",
        escape(title),
        include_str!("page/page.css"),
    );
    for tree in trees {
        let _ = write!(page, include_str!("page/viewer.html"), picture = tree.svg());
    }
    page + "</main>\n<script>\n" + include_str!("page/viewer.js") + "</script>\n</body>\n</html>\n"
}
