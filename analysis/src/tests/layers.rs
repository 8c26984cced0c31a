//! No module of `analysis/` or `solver/` uses a layer above its own.

use std::path::{Path, PathBuf};

/// From the lowest up: the modules of each layer, and the names that the crate exports for them.
type Layers = &'static [&'static [&'static str]];

const ANALYSIS: Layers = &[
    &["code", "db", "Code", "Severity", "Limits", "Overrides"],
    &["files", "FileId", "Imports", "SourceFile"],
    &["hir"],
    &["eval"],
    &[
        "source",
        "overrides",
        "analysis",
        "host",
        "comments",
        "Analysis",
        "Host",
        "UnknownParameter",
    ],
    &["diagnostics", "Diagnostic", "Fix", "Related"],
    &["components", "expansion", "source_texts", "Expansion", "Preview"],
    &["lints", "own_parameters"],
    &["family", "export", "findings"],
];

const SOLVER: Layers = &[
    &["budget", "collections", "with_stack", "Allowance", "Budget", "Halt"],
    &["engines"],
    &["circuit"],
    &["prover"],
    &["verification"],
    &["synthesis"],
];

/// What is not listed, such as `ide`, is on top.
fn layer(layers: Layers, name: &str) -> usize {
    layers.iter().position(|names| names.contains(&name)).unwrap_or(layers.len())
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

/// Each file below the path with its text, but for tests.
fn sources(path: PathBuf) -> Vec<(PathBuf, String)> {
    match path.read_dir() {
        _ if path.file_stem().unwrap() == "tests" => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![(path.clone(), std::fs::read_to_string(path).unwrap())],
    }
}

/// The layer, the path and the text of each file of a crate.
fn files(folder: &str, layers: Layers) -> Vec<(usize, PathBuf, String)> {
    let modules = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let of_module = |module: PathBuf| {
        let own = layer(layers, module.file_stem().unwrap().to_str().unwrap());
        sources(module).into_iter().map(move |(path, text)| (own, path, text))
    };
    modules.flat_map(|entry| of_module(entry.unwrap().path())).collect()
}

#[test]
fn no_layer_imports_a_higher_one() {
    for (folder, layers) in [("src", ANALYSIS), ("../solver/src", SOLVER)] {
        let mut checked = 0;
        for (own, path, text) in files(folder, layers) {
            for name in imports(&text) {
                assert!(layer(layers, name) <= own, "{} imports `{name}`", path.display());
                checked += 1;
            }
        }
        assert!(checked > 100, "{checked}");
    }
}

/// Any layer can add methods to `Analysis`, and a call needs no import.
#[test]
fn no_layer_calls_a_method_of_a_higher_one() {
    let (files, mut methods) = (files("src", ANALYSIS), Vec::new());
    for (own, _, text) in &files {
        for block in text.split("\nimpl Analysis {").skip(1) {
            let functions = block.split("\n}").next().unwrap().split(" fn ").skip(1);
            methods.extend(functions.map(|rest| (*own, rest.split(['(', '<']).next().unwrap())));
        }
    }
    assert!(methods.len() > 30, "{methods:?}");
    for (own, path, text) in &files {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for (_, method) in methods.iter().filter(|(layer, _)| layer > own) {
            let calls = code.contains(&format!("analysis.{method}("));
            assert!(!calls, "{} calls `{method}`", path.display());
        }
    }
}
