use super::*;

#[test]
fn repeated_slips() {
    let cases = [
        ("", "a $0& b;\nx & y & c => b;"),
        ("", "a $0=> b;"),
        ("", "$0a\nb\nc;"),
        ("", "$01 -> a; b U 1; 0;"),
        ("", "$0(a; (b;"),
    ];
    check(
        ActionKind::QuickFix,
        &cases,
        expect![[r#"
        a $0& b;⏎x & y & c => b;
          *Change to `&&`
            a && b;
          Change `&` to `&&` throughout (3 places)
            a && b;
            x && y && c => b;
        a $0=> b;
          *Change to `->`
            a -> b;
        $0a⏎b⏎c;
          *Insert `;`
            a;
          Insert each missing `;` (2 places)
            a;
            b;
        $01 -> a; b U 1; 0;
          *Change to `true`
            true -> a; b U 1; 0;
          Change `1` to `true` throughout (2 places)
            true -> a; b U true; 0;
        $0(a; (b;
          *Insert `)`
            (a); (b;
    "#]],
    );
}

#[test]
fn more_slips_than_are_reported_are_mended() {
    let text = file("", &format!("a $0& b;\n{}", "a & b;\n".repeat(1500)));
    assert_eq!(analyse(&applied(&text, ActionKind::QuickFix, "1,501 places")).errors(), []);
}

#[test]
fn unknown_names_are_declared_as_they_are_used() {
    let cases = [
        ("", "G $0ready;"),
        ("", "$0data[1] && data[4];"),
        ("", "$0data[0]; &&[0 <= i <= 2 * n - 1] data[i];"),
        ("f(bus) = bus[0];", "f($0data);"),
        ("enum Mode = ON: 1 OFF: 0;", "$0mode == ON;"),
        ("", "X[$0delay] a;"),
    ];
    check(
        ActionKind::QuickFix,
        &cases,
        expect![[r#"
        G $0ready;
          Declare `ready` as an input
            INPUTS { a; b; c; r[n]; ready; }
          Declare `ready` as an output
            OUTPUTS { x; y; g[n]; ready; }
        $0data[1] && data[4];
          Declare `data[5]` as an input bus
            INPUTS { a; b; c; r[n]; data[5]; }
          Declare `data[5]` as an output bus
            OUTPUTS { x; y; g[n]; data[5]; }
        $0data[0]; &&[0 <= i <= 2 * n - 1] data[i];
          Declare `data[2 * n]` as an input bus
            INPUTS { a; b; c; r[n]; data[2 * n]; }
          Declare `data[2 * n]` as an output bus
            OUTPUTS { x; y; g[n]; data[2 * n]; }
        f(bus) = bus[0]; f($0data);
          Declare `data[n]` as an input bus
            INPUTS { a; b; c; r[n]; data[n]; }
          Declare `data[n]` as an output bus
            OUTPUTS { x; y; g[n]; data[n]; }
        enum Mode = ON: 1 OFF: 0; $0mode == ON;
          Declare `Mode mode` as an input bus
            INPUTS { a; b; c; r[n]; Mode mode; }
          Declare `Mode mode` as an output bus
            OUTPUTS { x; y; g[n]; Mode mode; }
        X[$0delay] a;
          Declare `delay = 1` as a parameter
            PARAMETERS { n = 3; delay = 1; }
    "#]],
    );
    for (definitions, guarantees) in cases {
        let (old, found) = actions(&file(definitions, guarantees), ActionKind::QuickFix);
        for action in found {
            assert_eq!(analyse(&Edit::apply_all(&action.edits, &old)).errors(), []);
        }
    }
    let hopeless = [("", "$0unknown(a);"), ("", "&&[i IN $0set] a;"), ("", "a S b; $0S;")];
    not_offered(ActionKind::QuickFix, &hopeless);
}

#[test]
fn declarations_follow_the_layout() {
    let declared = |main: &str, what| {
        let text = format!("{INFO}MAIN {{\n{main}  ASSERT {{ $0fresh; }}\n}}\n");
        applied(&text, ActionKind::QuickFix, what).replace(INFO, "")
    };
    let results = [
        declared("  INPUTS {\n    a // the first\n  }\n", "input"),
        declared("  INPUTS {\n  }\n", "input"),
        declared("  INPUTS {}\n", "input"),
        declared("  INPUTS { a }\n", "output"),
        declared("", "input"),
    ];
    expect![[r#"
        MAIN {
          INPUTS {
            a; // the first
            fresh;
          }
          ASSERT { fresh; }
        }
        MAIN {
          INPUTS {
            fresh;
          }
          ASSERT { fresh; }
        }
        MAIN {
          INPUTS { fresh; }
          ASSERT { fresh; }
        }
        MAIN {
          INPUTS { a }

          OUTPUTS {
            fresh;
          }
          ASSERT { fresh; }
        }
        MAIN {
          INPUTS {
            fresh;
          }

          ASSERT { fresh; }
        }
    "#]]
    .assert_eq(&results.concat());
}

#[test]
fn a_variable_outside_its_big_operator() {
    let cases = [
        ("", "a && &&[0 <= i < n] r[i] && g[$0i] -> X g[i];"),
        ("", "G (&&[0 <= i < n] r[i] -> g[$0i]) && a;"),
        ("", "(&&[0 <= i < n] r[i]) -> g[$0i];"),
    ];
    check(
        ActionKind::QuickFix,
        &cases,
        expect![[r#"
        a && &&[0 <= i < n] r[i] && g[$0i] -> X g[i];
          Put the operand of `&&[...]` in parentheses
            a && &&[0 <= i < n] (r[i] && g[i] -> X g[i]);
        G (&&[0 <= i < n] r[i] -> g[$0i]) && a;
          Put the operand of `&&[...]` in parentheses
            G (&&[0 <= i < n] (r[i] -> g[i])) && a;
        (&&[0 <= i < n] r[i]) -> g[$0i];
    "#]],
    );
}

#[test]
fn silencing_takes_away_that_warning() {
    let main = |main: &str| format!("{INFO}MAIN {{\n{main}\n}}");
    let texts = [
        main("INPUTS { a; $0b; c; } OUTPUTS { x; } ASSERT { a -> x; }"),
        main("INPUTS { a; $0b } OUTPUTS { x; y; } ASSERT { a -> x; }"),
        main("OUTPUTS { x; }\nASSERT {\n  // why\n  x -> x $0U x;\n  x -> x U x;\n}"),
        main("OUTPUTS { x; }\nASSERT {\n  x -> x $0U x; // tlsf: allow(unused-name)\n}"),
        main("OUTPUTS { x; } ASSERT { x; }") + " $0more",
    ];
    let mut log = String::new();
    for text in texts {
        let (old, found) = actions(&text, ActionKind::QuickFix);
        let before = analyse(&old).diagnostics();
        for action in found.iter().filter(|action| action.title.starts_with("Silence")) {
            let new = Edit::apply_all(&action.edits, &old);
            let code = before[action.diagnostic.unwrap()].code;
            let of_code = before.iter().filter(|warning| warning.code == code).count();
            let gone = if action.title.ends_with("here") { 1 } else { of_code };
            assert_eq!(analyse(&new).diagnostics().len(), before.len() - gone, "{new}");
            log += &format!("{}\n{}", action.title, changed_lines(&old, &new));
        }
    }
    expect![[r#"
        Silence `unused-name` here
            INPUTS { a; b /* tlsf: allow(unused-name) */; c; } OUTPUTS { x; } ASSERT { a -> x; }
        Silence `unused-name` in this file
            // tlsf: allow(unused-name)
        Silence `unused-name` here
            INPUTS { a; b /* tlsf: allow(unused-name) */ } OUTPUTS { x; y; } ASSERT { a -> x; }
        Silence `unused-name` in this file
            // tlsf: allow(unused-name)
        Silence `surprising-precedence` here
              // tlsf: allow(surprising-precedence)
        Silence `surprising-precedence` in this file
            // tlsf: allow(surprising-precedence)
        Silence `surprising-precedence` here
              x -> x U x; // tlsf: allow(unused-name, surprising-precedence)
        Silence `surprising-precedence` in this file
            // tlsf: allow(surprising-precedence)
        Silence `text-after-main` in this file
            // tlsf: allow(text-after-main)
    "#]]
    .assert_eq(&log);
}

#[test]
fn an_empty_file_is_offered_a_specification() {
    for (text, start) in [("$0", "INFO"), ("$0 \n\n", "INFO"), ("// mine$0", "// mine\n\nINFO")] {
        let (old, found) = actions(text, ActionKind::QuickFix);
        let titles = Vec::from_iter(found.iter().map(|action| action.title.as_str()));
        assert_eq!(titles, ["Insert a specification", "Insert a specification with a parameter"]);
        for action in found {
            let new = Edit::apply_all(&action.edits, &old);
            assert!(new.starts_with(start) && analyse(&new).diagnostics().is_empty(), "{new}");
        }
    }
    assert_eq!(actions("$0/* open", ActionKind::QuickFix).1, []);
}
