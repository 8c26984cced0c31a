//! What the fuzz targets share.

pub mod circuits;
mod generator;
pub mod properties;

/// Checks a property on the text that the bytes stand for.
///
/// Mutated text seldom gets past the parser and the types, so bytes that do not start with ASCII
/// are read as choices in a grammar instead.
pub fn run(data: &[u8], property: fn(&str)) {
    let text = match data {
        [128..=255, choices @ ..] => generator::specification(choices).into(),
        _ => String::from_utf8_lossy(data),
    };
    if std::env::var_os("TLSF_FUZZ_SHOW").is_some() {
        eprintln!("{text}");
    }
    property(&text);
}
