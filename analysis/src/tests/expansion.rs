use expect_test::expect;

use crate::fixture::{INFO, analyse, expanded, file};

fn lines(text: &str) -> Vec<String> {
    let basic = expanded(text);
    assert_eq!(expanded(&basic), basic, "basic TLSF expands to itself");
    basic.lines().filter(|line| line.starts_with("    (")).map(str::to_owned).collect()
}

/// Both expand to the same lines.
#[track_caller]
fn same(definitions: &str, guarantees: &str, plain: &str) {
    assert_eq!(lines(&file(definitions, guarantees)), lines(&file("", plain)));
}

#[test]
fn the_layout() {
    let text = "INFO { TAGS: \"one two\", G TARGET: Moore SEMANTICS: Moore, Finite DESCRIPTION: \"two\r\nlines\" TITLE: \"a \\\"b\\\"\" }
        GLOBAL { DEFINITIONS { enum E = A: 0* B: 10; } }
        MAIN { GUARANTEE { X[!] x && true && (x -> 1 < 2) } OUTPUTS { x; E q } INPUTS { r[11]; E p } INVARIANTS { q != A } PRESET { true } GUARANTEES { X r[10] } }";
    expect![[r#"
        INFO {
          TITLE:       "a \"b\""
          DESCRIPTION: "two
        lines"
          SEMANTICS:   Finite,Moore
          TARGET:      Moore
          TAGS:        "one two", G
        }

        MAIN {
          INPUTS {
            r_0;
            r_1;
            r_2;
            r_3;
            r_4;
            r_5;
            r_6;
            r_7;
            r_8;
            r_9;
            r_10;
            p_0;
            p_1;
          }
          OUTPUTS {
            x;
            q_0;
            q_1;
          }
          REQUIRE {
            ((! (p_0)) || (! (p_1)));
          }
          ASSERT {
            (! (! (q_0)));
            ((! (q_0)) || (! (q_1)));
          }
          GUARANTEE {
            (X[!] (x));
            ((x) -> (true));
            (X (r_10));
          }
        }

    "#]]
    .assert_eq(&expanded(text));
}

#[test]
fn clauses() {
    same("f(k) = otherwise : c  k > 0 : a  k > 1 : b;", "f(2); f(0)", "a; c");
    same("f(k) = k > 0 && 6 / k > 2 : a  k == 0 || 1 / k == 0 : b;", "f(0); f(1); f(3)", "b; a; b");
    same(
        "many = n > 2; both(p, q) = p && q; f(k) = both(many, k IN {1}) : a  both(a, b);",
        "f(1); f(2)",
        "a; a && b",
    );
    same(
        "flip(p) = p ~ q U s : flip(s) U flip(q)  p ~ !!q : flip(q)  p ~ true : false  p;",
        "flip((a U !!b) U true)",
        "false U (b U a)",
    );
    same("last(p) = p ~ _ || q : q;", "last(||[0 <= i < n] r[i])", "r[2]");
}

#[test]
fn arithmetic_rounds_down() {
    same(
        "",
        "r[(0 - 7) / 2 + 4]; r[(0 - 7) % 3]; r[7 % (0 - 3) + 2]; r[7 / (0 - 4) + 3]; r[12 / 2 * 3]; r[4 / 4 / 2]",
        "r[0]; r[2]; r[0]; r[1]; r[2]; r[2]",
    );
}

#[test]
fn sets() {
    same("", "&&[i IN {7, 4 .. 0}] X[i] a", "X a; X[4] a; X[7] a");
    same("", "&&[s IN {{0, 1 .. 2}, {2, 1, 0}, {0}}] X[|s|] a", "X a; X[3] a");
    same("s = {x, r[1], b};", "&&[p IN s (\\) {b} (+) {a}] p", "a; r[1]; x");
    same(
        "",
        "&&[i IN CAP[0 < k < 3] {0, k .. 4}] X[i] a; ||[i IN {}] a",
        "a; X[2] a; X[4] a; false",
    );
    same("", "X[MAX ({0, 1 .. 1000000000000} (*) {1, 2})] a", "X[2] a");
}

#[test]
fn big_operators_fold_to_the_left_and_nest() {
    same("", "G ||[0 <= i < 2, i < j <= 2] r[j]", "G ((r[1] || r[2]) || r[2])");
    same("", "G &&[0 <= i < 2, 0 <= j < i] a", "G (true && a)");
}

#[test]
fn step_ranges() {
    same(
        "",
        "F[1:3] a; G[0:1] b; X[0] c; F[2:1] r[9]; x -> G[0:n - 4] a",
        "X (a || X (a || X a)); b && X b; c; false; x -> true",
    );
    same("", "O[1:2] a; H[0:1] b; Y[2] c", "Y (a || Y a); b && Y b; Y Y c");
}

#[test]
fn a_wide_enum_has_one_disjunction_as_its_constraint() {
    let definitions = format!("enum E = A: 0{0} B: 1{0};", "*".repeat(12));
    let text =
        format!("{INFO}GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ INPUTS {{ E E; }} }}");
    assert_eq!(lines(&text), ["    ((! (E_0)) || (E_0));"]);
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let count = |definitions: &str, guarantee: &str| {
        expanded(&file(definitions, guarantee)).matches("(a)").count()
    };
    assert_eq!(count("", &format!("G ({}b)", "a || ".repeat(50_000))), 50_000);
    assert_eq!(count("", &format!("{}b", "a U ".repeat(20_000))), 20_000);
    assert_eq!(count("f(k) = k == 0 : b otherwise : a || f(k - 1);", "f(20000)"), 20_000);
    assert_eq!(count("f(k) = k == 0 : true otherwise : f(k - 1) && f(k - 1);", "f(200) && a"), 1);
    let chain: String = (0..3000).map(|index| format!("d{index} = X d{};", index + 1)).collect();
    let mut host = crate::Host::new(file(&(chain + "d3000 = a;"), "d0"), Default::default());
    assert_eq!(host.analysis().errors(), []);
    host.set_text(&host.text().replace("d3000 = a;", "d3000 = r[3];"));
    assert_eq!(host.analysis().errors().len(), 1);
}

#[test]
fn each_line_of_a_preview_knows_its_item_and_bindings() {
    let analysis = analyse(&file(
        "both(k) = &&[0 <= j < k] (r[j] && true) && b;",
        "a && &&[0 < i < n] both(i);\nG c",
    ));
    let expansion = analysis.expansion().unwrap();
    let preview = expansion.preview(1 << 20);
    let lines: Vec<&str> = preview.text.lines().collect();
    let origin = |(line, origin): &(u32, tlsf_ltl::specification::Origin)| {
        format!(
            "{} <- {} [{}]\n",
            lines[*line as usize].trim(),
            analysis.slice(origin.item),
            origin.bindings
        )
    };
    expect![[r#"
        g_2; <- g []
        (a); <- a && &&[0 < i < n] both(i); []
        (r_0); <- a && &&[0 < i < n] both(i); [i = 1, j = 0]
        (b); <- a && &&[0 < i < n] both(i); [i = 1]
        (r_0); <- a && &&[0 < i < n] both(i); [i = 2, j = 0]
        (r_1); <- a && &&[0 < i < n] both(i); [i = 2, j = 1]
        (b); <- a && &&[0 < i < n] both(i); [i = 2]
        (G (c)); <- G c []
    "#]]
    .assert_eq(&preview.origins.iter().skip(10).map(origin).collect::<String>());

    let cut = expansion.preview(200);
    assert!(cut.truncated && cut.text.ends_with("`tlsf expand` writes it.\n"), "{}", cut.text);
    assert_eq!(cut.origins.last().unwrap().0 as usize + 2, cut.text.lines().count());
}

#[test]
fn a_long_item_keeps_its_many_names_apart() {
    let signals: String = (0..500).map(|index| format!("s{index};")).collect();
    let uses: Vec<String> = (0..3000).map(|index| format!("s{}", index * index % 500)).collect();
    let text =
        format!("{INFO} MAIN {{ OUTPUTS {{ {signals} }} GUARANTEE {{ {} }} }}", uses.join(" && "));
    assert_eq!(lines(&text), uses.iter().map(|name| format!("    ({name});")).collect::<Vec<_>>());
}
