//! The setting `preview.path`, in which `{dir}` and `{name}` stand for parts of the source's path.

use std::path::{Path, PathBuf};

/// A relative path starts in the folder of the source.
pub fn fill(template: &str, source: &Path) -> PathBuf {
    let folder = source.parent().unwrap_or(Path::new(""));
    let name = source.file_stem().unwrap_or_default().to_string_lossy();
    let parts: Vec<String> =
        template.split("{dir}").map(|part| part.replace("{name}", &name)).collect();
    folder.join(parts.join(&folder.to_string_lossy()))
}

/// Whether `path` is named like the preview of some source, and so needs none of its own.
pub fn could_give(template: &str, path: &Path) -> bool {
    let patterns: Vec<_> = Path::new(template)
        .iter()
        .rev()
        .map(|part| part.to_string_lossy())
        .take_while(|part| !matches!(part.as_ref(), "{dir}" | "." | ".."))
        .collect();
    // Every source is named like that.
    if patterns.is_empty() || patterns == ["{name}.tlsf"] || patterns == ["{name}"] {
        return false;
    }
    let mut parts = path.iter().rev().map(|part| part.to_string_lossy());
    patterns.iter().all(|pattern| parts.next().is_some_and(|part| matches(pattern, &part)))
}

fn matches(pattern: &str, part: &str) -> bool {
    let pattern = pattern.replace("{dir}", "{name}");
    match (pattern.split_once("{name}"), pattern.rsplit_once("{name}")) {
        (Some((before, _)), Some((_, after))) => {
            part.strip_prefix(before).is_some_and(|rest| rest.ends_with(after))
        }
        _ => pattern == part,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn previews_are_told_from_sources_by_their_path() {
        let source = Path::new("/specs/x.tlsf");
        for template in [
            "{dir}/{name}.basic.tlsf",
            "basic_{name}.tlsf",
            "out/{name}.tlsf",
            "../out/{name}.tlsf",
            "{dir}.out/{name}.tlsf",
            "/previews/{name}/basic.tlsf",
            "preview.tlsf",
        ] {
            assert!(could_give(template, &fill(template, source)), "{template}");
            assert!(!could_give(template, source), "{template}");
        }
        assert!(!could_give("../{name}.tlsf", source));
    }
}
