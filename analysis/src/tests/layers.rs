//! No module imports from a layer above its own.

use std::path::Path;

/// From the lowest up: the modules of each layer, and the names that the crate exports for them.
const LAYERS: [&[&str]; 6] = [
    &["code", "db", "Code", "Severity", "Limits", "Overrides"],
    &["hir"],
    &["eval"],
    &["source", "overrides", "analysis", "host", "Analysis", "Host", "UnknownParameter"],
    &["diagnostics", "Diagnostic", "Fix", "Related"],
    &["expansion", "family", "export", "Expansion", "Preview"],
];

/// What is not listed, such as `ide`, is on top.
fn layer(name: &str) -> usize {
    LAYERS.iter().position(|names| names.contains(&name)).unwrap_or(LAYERS.len())
}

/// The first segment of each path that starts at the root of the crate, outside of tests.
fn imports(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1)).flat_map(|rest| {
        match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(", ").collect(),
            None => vec![rest],
        }
    });
    paths
        .map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap())
        .collect()
}

fn check(path: &Path, own: usize) -> usize {
    if path.file_stem().unwrap() == "tests" {
        return 0;
    }
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| check(&entry.unwrap().path(), own)).sum();
    }
    let text = std::fs::read_to_string(path).unwrap();
    for name in imports(&text) {
        assert!(layer(name) <= own, "{} imports `{name}`", path.display());
    }
    imports(&text).len()
}

#[test]
fn no_layer_imports_a_higher_one() {
    let modules = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap();
    let paths = modules.map(|entry| entry.unwrap().path());
    let checked: usize =
        paths.map(|path| check(&path, layer(path.file_stem().unwrap().to_str().unwrap()))).sum();
    assert!(checked > 100, "{checked}");
}
