//! A file that is expanded in runs must give what it gives as a whole, or nothing.

use std::sync::Arc;

use fastrand::Rng;

use crate::fixture::{INFO, expanded, file};
use crate::{Host, Limits, Overrides, Piecewise};

fn in_runs_within(text: &str, limits: Limits, run_bytes: usize) -> Option<String> {
    written(&Piecewise::of(&Arc::new(text.to_owned()), limits, &Overrides::new(), run_bytes)?)
}

fn written(piecewise: &Piecewise) -> Option<String> {
    let mut out = Vec::new();
    let size = piecewise.with_basic(|basic| basic.write(&mut out).map(|()| basic.size()))?;
    assert_eq!(size.unwrap(), out.len() as u64);
    Some(String::from_utf8(out).unwrap())
}

fn in_runs(text: &str, run_bytes: usize) -> Option<String> {
    in_runs_within(text, Limits::default(), run_bytes)
}

fn as_a_whole(text: &str, limits: Limits) -> Option<String> {
    let (analysis, mut out) = (Host::new(text.to_owned(), limits).into_analysis(), Vec::new());
    analysis.expansion().ok()?.basic().ok()?.write(&mut out).unwrap();
    Some(String::from_utf8(out).unwrap())
}

/// It takes earlier groups again, so that their reuse is tested too.
fn formula(random: &mut Rng, groups: &mut Vec<String>, depth: u32) -> String {
    let pick = |random: &mut Rng, from: &[&'static str]| from[random.usize(..from.len())];
    let choice = if depth == 0 { 0 } else { random.u8(..10) };
    match choice {
        0 => pick(random, &["a", "b", "x", "r[0]", "(g)[(2)]", "r[1]", "true", "false"]).into(),
        1 | 2 => {
            let op = pick(random, &["!", "X ", "X[!] ", "F ", "G ", "Y ", "H ", "NOT /* ; } */ "]);
            format!("{op}{}", formula(random, groups, depth - 1))
        }
        3 if !groups.is_empty() => groups[random.usize(..groups.len())].clone(),
        3..=5 => {
            let group = format!("({})", formula(random, groups, depth - 1));
            groups.extend(Some(group.clone()).filter(|it| (24..300).contains(&it.len())));
            group
        }
        _ => {
            let ops = ["&&", "&&", "&&", "||", "->", "<->", "U", "W", "R", "S", "// \"; (\nAND"];
            let [left, right] = [(); 2].map(|()| formula(random, groups, depth - 1));
            format!("{left} {} {right}", pick(random, &ops))
        }
    }
}

/// Sections in any order and more than once, with short items that stay in the rest.
fn flat_file(random: &mut Rng, items: usize) -> String {
    let mut text = format!(
        "{}GLOBAL {{ PARAMETERS {{ n = 3; }} DEFINITIONS {{ enum E = P: 00 Q: 11; s = {{1, 2}}; }} }}
        MAIN {{ INPUTS {{ a; b; r[n]; E e; }} OUTPUTS {{ x; g[n]; E f; }}\n",
        INFO.replace("\"d\"", "\"MAIN { { ASSERT { a;\"")
            .replace("S: Mealy", ["S: Mealy", "S: Mealy,Finite"][random.usize(..2)])
    );
    let mut groups = Vec::new();
    for _ in 0..6 {
        text += ["REQUIRE {", "ASSERT{", "INVARIANTS\n{ ", "GUARANTEE { ;"][random.usize(..4)];
        for _ in 0..random.usize(1..=items) {
            text += &formula(random, &mut groups, 6);
            text += if items < 100 && random.u8(..50) == 0 { " || X[2] a" } else { "" };
            text += [";", ";\n", " ; ; ", "; // } \n"][random.usize(..4)];
        }
        text += ["}\n", "a}\n", "&&[i IN s] r[i] }\n"][random.usize(..3)];
    }
    text + "}\n"
}

#[test]
fn flat_files_expand_alike_in_runs_of_any_length() {
    for seed in 0..40 {
        let text = flat_file(&mut Rng::with_seed(seed), if seed < 8 { 400 } else { 20 });
        let whole = expanded(&text);
        for run_bytes in [1, 40, 300, 12_000.min(text.len() / 20)] {
            assert_eq!(in_runs(&text, run_bytes).as_ref(), Some(&whole), "{seed} {run_bytes}");
        }
    }
}

#[test]
fn a_long_formula_expands_alike_whether_or_not_it_repeats_itself() {
    for distinct in [5, 3000] {
        let (mut random, mut groups) = (Rng::with_seed(1), Vec::new());
        let parts = Vec::from_iter((0..distinct).map(|_| formula(&mut random, &mut groups, 5)));
        let part = |_| format!("({})", parts[random.usize(..distinct)]);
        let long = Vec::from_iter((0..3000).map(part)).join(" && ");
        let text = file("", &format!("a; {long} && G ({long}); b;"));
        assert_eq!(in_runs(&text, 1000), Some(expanded(&text)));
    }
}

#[test]
fn long_formulas_of_any_shape_expand_alike_in_parts() {
    let joints = ["# && $", "# || $", "# && $ || b", "(#) && $", "$ && (#)", "X (#) U $", "!(#)"];
    let joints = [&joints[..], &["# && true", "true && (true && true) && (#)", "a -> #", "# S $"]];
    let (joints, mut random) = (joints.concat(), Rng::with_seed(1));
    for round in 0..300 {
        let among = Vec::from_iter(random.choose_multiple(&joints, 1 + round % 3));
        let mut long = String::from("a");
        for _ in 0..40 {
            let operand = format!("({})", formula(&mut random, &mut Vec::new(), 2));
            long = among[random.usize(..among.len())].replace('$', &operand).replace('#', &long);
        }
        let text = file("", &format!("{long}; G ({long});"));
        assert_eq!(in_runs(&text, random.usize(1..60)), Some(expanded(&text)), "{text}");
    }
}

#[test]
fn a_last_item_without_a_semicolon_is_a_run_too() {
    let formula = "(a U X a) && ".repeat(20) + "a";
    for end in ["", " ", " // ; }\n", "/* ; */"] {
        let text = format!("{INFO}MAIN {{ INPUTS {{ a }} ASSERT {{ {formula}{end}}} }}");
        for run_bytes in [1, 30, 200] {
            assert_eq!(in_runs(&text, run_bytes), Some(expanded(&text)), "{end:?} {run_bytes}");
        }
    }
}

#[test]
fn a_signal_may_have_the_name_of_the_holes() {
    let text = |inputs: &str| {
        let formula = "(a && a && a) U (@' || a || a)";
        format!("{INFO}MAIN {{ INPUTS {{ {inputs} }} ASSERT {{ {formula}; }} }}")
    };
    assert_eq!(in_runs(&text("a; @';"), 1), Some(expanded(&text("a; @';"))));
    assert_eq!(in_runs(&text("a;"), 1), None);
}

#[test]
fn signals_of_runs_keep_their_order_serve_the_rest_and_must_not_clash() {
    let text = |inputs: &str, formula: &str| {
        format!(
            "{INFO}GLOBAL {{ DEFINITIONS {{ enum E = P: 00 Q: 11; d = i1 && o2; }} }} MAIN {{
            INPUTS {{ i1; i2;; r[2]; E; i3; E e; {inputs} i4 }} OUTPUTS {{ o1; /* o9; */ o2;o3}}
            INPUTS {{ i5; i6; }} ASSERT {{ i2 U o1; {formula} }} }}"
        )
    };
    for run_bytes in 1..30 {
        let right = text("r_x; q_0;", "d && X[2] i6 && i4");
        assert_eq!(in_runs(&right, run_bytes), Some(expanded(&right)), "{run_bytes}");
        for inputs in ["i1;", "o2;", "i4;", "r;", "d;", "P;", "r_1;", "e_0;", "G;", "i7 i8 i9;"] {
            assert_eq!(in_runs(&text(inputs, ""), run_bytes), None, "{inputs}");
        }
        for formula in ["o9", "i1(o1)", "i1[0]", "i1 + 1", "SIZEOF i1 > 0", "i1 == P", "o9;"] {
            assert_eq!(in_runs(&text("", formula), run_bytes), None, "{formula}");
        }
    }
}

#[test]
fn after_any_edit_the_runs_give_the_same_or_nothing() {
    let (mut random, mut answers) = (Rng::with_seed(1), 0);
    let typed =
        "; { } ( ) [ ] /* */ // \" # && & ! n 1 e P r S; Y; s X[2] == nope ASSERT{ }ASSUME{";
    let typed = Vec::from_iter(typed.split(' ').chain([" ", "\n", ""]));
    for _ in 0..3000 {
        let mut text = flat_file(&mut random, 1);
        let start = random.usize(..text.len() - 2);
        text.replace_range(start..start + random.usize(..2), typed[random.usize(..typed.len())]);
        if let Some(answer) = in_runs(&text, random.usize(1..100)) {
            assert_eq!(Some(answer), as_a_whole(&text, Limits::default()), "{text}");
            answers += 1;
        }
    }
    assert!((100..2900).contains(&answers), "{answers}");
}

#[test]
fn what_is_not_flat_goes_back_to_the_rest_and_what_is_wrong_gives_nothing() {
    let wrong = [
        "r", "n", "1", "!r", "a[0]", "r[a]", "r[3]", "r[r]", "r[true]", "_", "a ~ a", "()", "{}",
        "!{}",
    ];
    let not_flat = ["d", "f(a)", "X[2] a", "r[n - 1]", "&&[0 <= i < n] r[i]", "n > 1", "|{}| > 0"];
    let text = |item: &str| file("d = a; f(p) = p;", &format!("a; {item}; b;"));
    for item in not_flat {
        assert_eq!(in_runs(&text(item), 1), Some(expanded(&text(item))), "{item}");
    }
    for item in wrong {
        assert_eq!(in_runs(&text(item), 1), None, "{item}");
    }
    assert_eq!(in_runs(&text(&"d; ".repeat(200)), 1), None);
    assert_eq!(in_runs(&(text("c") + "ignored"), 1), None);
    assert_eq!(in_runs(&text("Y (a)").replace("f(p)", "Y(p)"), 1), None);
}

#[test]
fn a_comment_that_names_a_section_makes_no_run() {
    let text = |definitions: &str| {
        format!(
            "{INFO}GLOBAL {{ DEFINITIONS // ASSERT\n{{ {definitions} }} }}
            MAIN {{ INPUTS {{ a; }} ASSUME {{ a; }} }}"
        )
    };
    assert_eq!(in_runs(&text("a;"), 1), None);
    assert_eq!(in_runs(&text(""), 1), Some(expanded(&text(""))));
}

#[test]
fn runs_are_within_each_limit_only_if_the_whole_is() {
    let deep = format!("{}a;", "X ".repeat(5000));
    let many = "G (a -> X (b || r[1])); ".repeat(200);
    let nested = format!("{}a{};", "X X (b && ".repeat(1000), ")".repeat(1000));
    let chained = format!("{}{}a;", "b && ".repeat(1000), "X ".repeat(200));
    for text in [deep, many, nested, chained].map(|formulas| file("", &formulas)) {
        let limited: [fn(u32) -> Limits; 4] = [
            |file_size| Limits { file_size, ..Limits::default() },
            |depth| Limits { depth, ..Limits::default() },
            |steps| Limits { steps: steps.into(), ..Limits::default() },
            |bytes| Limits { output_size: bytes.into(), ..Limits::default() },
        ];
        for limits in limited {
            let values = Vec::from_iter(1..1 << 20);
            let least =
                values.partition_point(|&it| in_runs_within(&text, limits(it), 500).is_none());
            let limits = limits(values[least]);
            assert!(least > 0);
            assert_eq!(in_runs_within(&text, limits, 500), as_a_whole(&text, limits), "{limits:?}");
        }
    }
}

#[test]
fn parameters_reach_the_runs() {
    let text = Arc::new(file("", "r[4]; g[4];"));
    let with = |name: &str| {
        let overrides = Overrides::from([(name.into(), 5)]);
        written(&Piecewise::of(&text, Limits::default(), &overrides, 1)?)
    };
    assert_eq!(with("n"), Some(expanded(&text.replace("n = 3", "n = 5"))));
    assert_eq!(with("m"), None);
}
