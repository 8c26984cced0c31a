//! The findings of `tlsf check` as a log in SARIF 2.1.0, the format that code-scanning services read.

use std::collections::BTreeSet;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};
use tlsf_analysis::{Code, Diagnostic, FileId, Severity};
use tower_lsp::lsp_types::Url;

use super::files::is_standard_stream;
use super::report::{Region, Report};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn results<'a>(
    path: &Path,
    report: &Report,
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
) -> Vec<Value> {
    let own_uri = uri(path);
    let place = |file: Option<FileId>, range| {
        let other = file.map(|file| report.in_file(file));
        let uri = other.as_ref().map_or(own_uri.clone(), |it| uri(Path::new(it.name)));
        let region = other.as_ref().unwrap_or(report).region(range);
        let Region { line, column, end_line, end_column } = region;
        json!({
            "artifactLocation": {"uri": uri},
            "region": {
                "startLine": line,
                "startColumn": column,
                "endLine": end_line,
                "endColumn": end_column,
            },
        })
    };
    let result = |diagnostic: &Diagnostic| {
        let related = diagnostic.related.iter().enumerate().map(|(id, it)| {
            json!({"id": id, "physicalLocation": place(it.file, it.range), "message": message(&it.message)})
        });
        json!({
            "ruleId": diagnostic.code.name(),
            "level": match report.severity(diagnostic.code) {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info | Severity::Hint => "note",
            },
            "message": message(&diagnostic.message),
            "locations": [{"physicalLocation": place(None, diagnostic.range)}],
            "relatedLocations": related.collect::<Value>(),
        })
    };
    diagnostics.into_iter().map(result).collect()
}

/// `failures` say what kept files from being checked.
pub fn log(results: &[Value], failures: &[String]) -> Value {
    let failure = |reason: &String| json!({"level": "error", "message": message(reason)});
    let codes = BTreeSet::from_iter(results.iter().filter_map(|it| it["ruleId"].as_str()));
    let rules: Value = codes.into_iter().filter_map(Code::from_name).map(rule).collect();
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {
                "driver": {"name": "tlsf", "version": env!("CARGO_PKG_VERSION"), "rules": rules},
            },
            "invocations": [{
                "executionSuccessful": failures.is_empty(),
                "toolExecutionNotifications": Value::from_iter(failures.iter().map(failure)),
            }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

/// In SARIF, `{0}` is a placeholder and `[a](b)` a link, and messages quote the user's text.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

/// GitHub requires all three texts.
fn rule(code: Code) -> Value {
    let (name, summary, advice) = (code.name(), code.summary(), code.advice());
    let help = match code.severity() {
        Severity::Error => advice.to_owned(),
        _ => format!("{advice} The comment `// tlsf: allow({name})` silences this for one item."),
    };
    json!({
        "id": name,
        "shortDescription": message(summary),
        "fullDescription": message(&format!("{summary}. {advice}")),
        "help": message(&help),
    })
}

/// A relative path stays relative, so that a service finds the file in its own checkout.
fn uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    if is_standard_stream(path) {
        return "stdin".into();
    }
    let escaped = |part: &[u8]| percent_encode(part, ESCAPED).to_string();
    if path.has_root()
        && let Some(url) =
            std::path::absolute(path).ok().and_then(|it| Url::from_file_path(it).ok())
    {
        // Browsers take these as they are, but RFC 3986 does not.
        let mut uri = String::from(url);
        for character in ["[", "]", "^", "|"] {
            uri = uri.replace(character, &escaped(character.as_bytes()));
        }
        return uri;
    }
    let parts = path.iter().filter(|&part| part != ".");
    parts.map(|part| escaped(part.as_encoded_bytes())).collect::<Vec<_>>().join("/")
}
