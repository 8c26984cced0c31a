//! What a CI job uses: lists of values, denied warnings, reports, diffs and many files.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Folder, Run, specification};

/// Has `unused-name` in line 7, and an error unless `n` is 3, 4 or above 8.
const FAMILY: &str = "GLOBAL { PARAMETERS { n = 3; } } MAIN { INPUTS { r[n]; idle; }
OUTPUTS { x; } GUARANTEE { x; r[2]; X[1 / (n / 9 + 4 / n)] r[0]; } }";

const PLAIN: &str = "MAIN { OUTPUTS { x; } GUARANTEE { x; } }";

fn folder() -> Folder {
    Folder::with(&[
        ("family.tlsf", &specification(FAMILY)),
        ("more/plain.tlsf", &specification(PLAIN)),
        ("a, 100% é.tlsf", &specification("MAIN { INPUTS { a; a; } GUARANTEE { /* 😀 */ b; } }")),
    ])
}

fn call(folder: &Folder, words: &str) -> Run {
    folder.tlsf(&words.split(' ').collect::<Vec<_>>())
}

fn records(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn assert_usage_error(run: Run, part: &str) {
    assert!(run.code == 2 && run.stderr.contains(part), "{run:?}");
}

#[test]
fn a_list_checks_its_values_and_no_others() {
    let folder = folder();
    let failing = |values: &str| {
        let run = call(&folder, &format!("check family.tlsf --format json -p n={values}"));
        let errors = records(&run).into_iter().filter(|it| it["severity"] == "error");
        let members =
            |it: Value| it["message"].as_str().unwrap().split("(for ").last().unwrap().to_owned();
        (run.code, errors.map(members).collect::<Vec<_>>())
    };
    assert_eq!(failing("3,4,9"), (0, vec![]));
    assert_eq!(failing("2,4,8"), (1, vec!["n = 2)".into(), "n = 8)".into()]));
    assert_eq!(failing("8,3..6,8,9"), (1, vec!["n = 5..6, 8)".into()]));
}

#[test]
fn a_wrong_list_is_explained() {
    let folder = folder();
    for (words, part) in [
        ("check family.tlsf -p n=2,,4", "`` is not a number"),
        ("check family.tlsf -p n=2,m=4", "its own flag"),
        ("check family.tlsf -p n=2,5..4", "the range 5..4 is empty"),
        ("check family.tlsf -p n=2,3..9223372036854775807", "more than 100,000"),
        ("convert family.tlsf -f ltl -p n=3,4", "one value, such as `n=3`"),
        ("convert family.tlsf -f ltl -p n=3..4", "one value, such as `n=3`"),
    ] {
        assert_usage_error(call(&folder, words), part);
    }
}

#[test]
fn a_denied_warning_is_an_error() {
    let folder = folder();
    assert_eq!(call(&folder, "check family.tlsf --deny shadowed-name").code, 0);
    let run = call(&folder, "check family.tlsf --deny shadowed-name,unused-name");
    assert!(run.code == 1 && run.stdout.contains("error[unused-name]"), "{run:?}");
    let run = call(&folder, "check family.tlsf --deny unused-name --format json");
    assert_eq!((run.code, &records(&run)[0]["severity"]), (1, &json!("error")));
    assert_usage_error(call(&folder, "check . --deny unused"), "unused-name");
    assert_usage_error(call(&folder, "check . --deny unused-name --allow unused-name"), "both");

    folder.write("family.tlsf", format!("// tlsf: allow(unused-name)\n{}", specification(FAMILY)));
    assert_eq!(call(&folder, "check family.tlsf --deny unused-name").code, 0);
}

#[test]
fn github_gets_a_workflow_command_for_each_diagnostic() {
    let run = call(&folder(), "check . --format github");
    assert_eq!(run.code, 1);
    expect![[r#"
        ::error file=a%2C 100%25 é.tlsf,line=7,endLine=7,col=20,endColumn=21,title=duplicate-name::a, 100%25 é.tlsf:7:20: `a` is already declared, as an input
        ::error file=a%2C 100%25 é.tlsf,line=7,endLine=7,col=45,endColumn=46,title=unknown-name::a, 100%25 é.tlsf:7:45: unknown name `b`
        ::warning file=family.tlsf,line=7,endLine=7,col=56,endColumn=60,title=unused-name::family.tlsf:7:56: the input `idle` is never used, so it is unconstrained and nothing reacts to it
    "#]].assert_eq(&run.stdout);
}

#[test]
fn sarif_is_one_log_for_all_files() {
    let run = call(&folder(), "check . missing.tlsf --format sarif --deny unused-name");
    assert_eq!(run.code, 2);
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    let run = &log["runs"][0];
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    let line = |result: &Value| {
        let place = &result["locations"][0]["physicalLocation"];
        let (uri, region) = (&place["artifactLocation"]["uri"], &place["region"]);
        let related = result["relatedLocations"].as_array().unwrap().len();
        let (line, column) = (&region["startLine"], &region["startColumn"]);
        format!("{} {} {uri}:{line}:{column} +{related}\n", result["level"], result["ruleId"])
    };
    expect![[r#"
        "error" "duplicate-name" "a%2C%20100%25%20%C3%A9.tlsf":7:20 +1
        "error" "unknown-name" "a%2C%20100%25%20%C3%A9.tlsf":7:45 +0
        "error" "unused-name" "family.tlsf":7:56 +0
    "#]]
    .assert_eq(&run["results"].as_array().unwrap().iter().map(line).collect::<String>());
}

#[test]
fn sarif_describes_its_rules_and_keeps_text_from_being_a_placeholder_or_a_link() {
    let text = specification("MAIN { OUTPUTS { x; spare; } GUARANTEE { x; } }");
    let folder = Folder::with(&[("s.tlsf", &text)]);
    let run = call(&folder, "check s.tlsf {0}[a](b) --format sarif");
    let log = &serde_json::from_str::<Value>(&run.stdout).unwrap()["runs"][0];
    let rule = json!({
        "id": "unused-name",
        "shortDescription": {"text": "A name is never used"},
        "fullDescription": {"text": "A name is never used. Use or remove it, or start it with `_`."},
        "help": {"text": "Use or remove it, or start it with `_`. The comment \
                          `// tlsf: allow(unused-name)` silences this for one item."},
    });
    assert_eq!(log["tool"]["driver"]["rules"], json!([rule]));
    let failure = &log["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];
    assert!(failure.as_str().unwrap().contains("{{0}}[a] (b)"), "{failure}");
}

#[test]
fn sarif_without_findings_is_still_a_log() {
    let run = call(&folder(), "check more --format sarif");
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &log["runs"][0]["results"]), (0, &json!([])));
}

#[test]
fn a_diff_shows_the_changes_and_makes_none() {
    let folder = folder();
    assert_eq!(call(&folder, "fmt more").code, 0);
    let tidy = call(&folder, "fmt --diff more");
    assert_eq!((tidy.code, tidy.stdout.as_str()), (0, ""));

    let untidy = folder.read("more/plain.tlsf").replace("    x;", "x ;");
    folder.write("untidy.tlsf", untidy.trim_end());
    let run = call(&folder, "fmt --diff more untidy.tlsf");
    assert_eq!((run.code, folder.read("untidy.tlsf").as_str()), (1, untidy.trim_end()));
    expect![[r#"
        --- untidy.tlsf
        +++ untidy.tlsf
        @@ -7,10 +7,10 @@
 
         MAIN {
           OUTPUTS {
        -x ;
        +    x;
           }
 
           GUARANTEE {
        -x ;
        +    x;
           }
        -}
        \ No newline at end of file
        +}
    "#]]
    .assert_eq(&run.stdout.replace("\n \n", "\n\n"));
}

#[test]
fn info_describes_each_file() {
    let folder = folder();
    let run = call(&folder, "info family.tlsf more -p n=4 --format json");
    let found: Vec<_> = records(&run).iter().map(|it| it["parameters"].clone()).collect();
    assert_eq!((run.code, found), (0, vec![json!({"n": 4}), json!({})]));
    assert_eq!(records(&run)[0]["file"], "family.tlsf");
    assert_eq!(records(&call(&folder, "info more --format json")).len(), 1);

    let run = call(&folder, "info .");
    let tables: Vec<_> = run.stdout.split("\n\n").collect();
    assert!(tables.len() == 2 && tables.iter().all(|it| it.starts_with("File:")), "{run:?}");
    assert!(run.code == 1 && run.stderr.contains("unknown-name"), "{run:?}");

    assert_usage_error(call(&folder, "info family.tlsf more -p m=1"), "none of the files has it");
    let run = call(&folder, "info missing.tlsf more");
    assert!(run.code == 2 && run.stdout.contains("plain.tlsf"), "{run:?}");
}
