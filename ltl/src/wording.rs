//! Small pieces of English for messages.

use std::fmt::Display;

/// `a`, `a and b`, `a, b and c`.
pub fn listed(parts: impl IntoIterator<Item = impl Display>) -> String {
    let parts: Vec<String> = parts.into_iter().map(|part| part.to_string()).collect();
    match parts.split_last() {
        Some((last, before)) if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => parts.concat(),
    }
}

/// `1 signal`, `2,000 signals`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `512 bytes`, `1.5 MiB`.
pub fn byte_size(bytes: u64) -> String {
    const UNITS: [&str; 6] = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes {
        ..1024 => counted(bytes, "byte"),
        u64::MAX => "more than 15 EiB".into(),
        _ => {
            let power = bytes.ilog(1024);
            let amount = format!("{:.1}", bytes as f64 / 1024f64.powi(power as i32));
            format!("{} {}", amount.trim_end_matches(".0"), UNITS[power as usize - 1])
        }
    }
}

/// Source text on one short line.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let start = &text[..text.floor_char_boundary(16 * LONGEST)];
    let line = start.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.len() <= LONGEST && start.len() == text.len() {
        return line;
    }
    format!("{}…", &line[..line.floor_char_boundary(LONGEST - 1)])
}
