//! Keeping users' text text.

/// ASCII only, so that it is right under any declared encoding.
pub fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' if escaped.ends_with("]]") => escaped += "&gt;",
            '&' => escaped += "&amp;",
            ' '..='~' | '\t' | '\n' => escaped.push(character),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped += "&#65533;",
            _ => escaped += &format!("&#{};", u32::from(character)),
        }
    }
    escaped
}

/// For a name in math mode, which holds no backslash.
pub fn latex(name: &str) -> String {
    let mut escaped = String::with_capacity(name.len());
    for character in name.chars() {
        match character {
            '_' | '$' | '%' | '&' | '#' | '{' | '}' => escaped.extend(['\\', character]),
            '^' => escaped += r"{\wedge}",
            '~' => escaped += r"{\sim}",
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The text that a string of INFO stands for. `\"` is the only escape.
pub fn plain_text(written: &str) -> String {
    written.replace("\\\"", "\"")
}

/// The text of a tag, which is a name or a string in its quotes.
pub fn plain_tag(written: &str) -> String {
    let inside = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    plain_text(inside.unwrap_or(written))
}

/// For a comment that ends with its line. Compilers warn of the marks that turn the direction of
/// writing, so these go with the control characters.
pub fn one_line(text: &str) -> String {
    let is_blank = |it: char| {
        it.is_whitespace()
            || it.is_control()
            || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    Vec::from_iter(text.split(is_blank).filter(|word| !word.is_empty())).join(" ")
}
