//! The layout of each format.

use expect_test::expect_file;
use tlsf_ltl::export::FORMATS;

use super::*;

const DOOR: &str = r#"INFO {
  TITLE: "A \"door\" <é>"
  DESCRIPTION: "Opens
    on a knock"
  SEMANTICS: Mealy,Strict
  TARGET: Mealy
}
MAIN {
  INPUTS { Knock; }
  OUTPUTS { bolt[2]; }
  INITIALLY { !Knock; }
  PRESET { bolt[0]; }
  REQUIRE { Knock -> X !Knock; }
  ASSUME { G F Knock; }
  ASSERT { Knock <-> X (bolt[0] || bolt[1]); }
  GUARANTEE { G F !bolt[1]; }
}
"#;

#[test]
fn every_format_has_its_layout() {
    let mut all = String::new();
    for format in FORMATS.iter().filter(|format| format.name != "full") {
        let flags = match format.name {
            "slugs" | "slugsin" | "json" | "basic" => "",
            "ltlxba-fin" => " --semantics Finite,Mealy",
            _ => " --semantics Mealy",
        };
        let flags = format!("-f {}{flags}", format.name);
        all += &format!(
            "==> {flags}\n{}",
            converted(&flags, DOOR).replace(env!("CARGO_PKG_VERSION"), "VERSION")
        );
    }
    expect_file![concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cli/export/formats.txt")]
        .assert_eq(&all);
}

#[test]
fn preset_is_owed_even_if_the_assumptions_fail() {
    let text = mealy("PRESET { x; } ASSUME { false; }");
    assert_eq!(converted("-f lily", &text), "assume (x=0) + FALSE;\n(x=1);\n");
    assert_eq!(converted("-f ltlxba-decomp", &text), "x\n");
    let bosy: serde_json::Value = serde_json::from_str(&converted("-f bosy", &text)).unwrap();
    assert_eq!(bosy["assumptions"], serde_json::json!(["(! (x))"]));
    assert_eq!(bosy["guarantees"], serde_json::json!(["(x)"]));
}

#[test]
fn a_specification_without_formulas_is_true() {
    for (format, expected) in
        [("ltl", "true\n"), ("ltlxba-decomp", "true\n"), ("acacia", "true;\n")]
    {
        assert_eq!(converted(&format!("-f {format}"), &mealy("")), expected);
    }
}
