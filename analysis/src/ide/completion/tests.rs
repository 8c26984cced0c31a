use expect_test::{Expect, expect};
use proptest::prelude::*;
use tlsf_syntax::{Edit, TextSize};

use super::{Completion, CompletionKind, Completions, Trigger};
use crate::fixture::{INFO, analyse, file, seeded, with_cursor};

const DEFINITIONS: &str = "
enum Colour = RED: 00 GREEN: 01, 1*; // of a light
enum Mode = ON: 1 OFF: 0;
// Half of k,
// rounded *down*.
half(k) = k / 2;
evens = {0, 2 .. n};
holds(bus, v) = bus[v];";

fn guarantee(text: &str) -> String {
    file(DEFINITIONS, text).replace("x; y;", "x; y; Colour light;")
}

fn definition(text: &str) -> String {
    guarantee("").replace(DEFINITIONS, &format!("{DEFINITIONS}\n{text}"))
}

fn complete(text: &str, trigger: Trigger) -> Completions {
    let (analysis, cursor) = with_cursor(text);
    analysis.completions(cursor.start(), trigger, &())
}

fn labels(text: &str, keep: impl Fn(&Completion) -> bool) -> String {
    let items = complete(text, Trigger::Word).items.into_iter().filter(keep);
    items.map(|item| item.label).collect::<Vec<_>>().join("  ")
}

/// A line for each snippet, with the labels that it gets.
fn check(
    wrap: fn(&str) -> String,
    snippets: &[&str],
    keep: fn(&Completion) -> bool,
    expect: Expect,
) {
    let line = |snippet: &&str| format!("{snippet:?} => {}", labels(&wrap(snippet), keep));
    let lines = snippets.iter().map(line).map(|line| line.trim_end().to_owned() + "\n");
    expect.assert_eq(&lines.collect::<String>());
}

fn all(_: &Completion) -> bool {
    true
}

fn names(item: &Completion) -> bool {
    matches!(item.kind, CompletionKind::Name(_))
}

fn variables(item: &Completion) -> bool {
    use crate::ide::SymbolKind::{Argument, Variable};
    matches!(item.kind, CompletionKind::Name(Argument | Variable))
}

fn item(text: &str, label: &str) -> Completion {
    let found = complete(text, Trigger::Word).items.into_iter().find(|item| item.label == label);
    found.unwrap_or_else(|| panic!("no {label} in {text}"))
}

#[test]
fn blocks_and_sections() {
    let snippets = [
        "$0",
        "// about\nIN$0",
        "INFO {} $0",
        "INFO {} GL$0 MAIN {}",
        "$0 MAIN {}",
        "INFO {} GLOBAL { PARAMETERS {} DE$0 } MAIN {}",
        "MAIN { INPUTS { a; } $0 }",
        "MAIN { INPUTS { a; } GUA$0",
        "MAIN { nonsense { $0 } }",
        "MAIN { INPUTS $0",
        "MAIN {} $0",
        "MAIN {} more $0",
        "MAIN {} SCE$0",
        "MAIN {} SCENARIOS { FORBID {} $0 }",
    ];
    check(
        str::to_owned,
        &snippets,
        all,
        expect![[r#"
            "$0" => specification  specification with a parameter  INFO  GLOBAL  MAIN
            "// about\nIN$0" => specification  specification with a parameter  INFO  GLOBAL  MAIN
            "INFO {} $0" => GLOBAL  MAIN
            "INFO {} GL$0 MAIN {}" => GLOBAL
            "$0 MAIN {}" => INFO  GLOBAL
            "INFO {} GLOBAL { PARAMETERS {} DE$0 } MAIN {}" => IMPORT  DEFINITIONS  PARAMETERS
            "MAIN { INPUTS { a; } $0 }" => OUTPUTS  COMPONENTS  INITIALLY  PRESET  REQUIRE  ASSUME  ASSERT  GUARANTEE  INPUTS  REQUIREMENTS  ASSUMPTIONS  INVARIANTS  GUARANTEES
            "MAIN { INPUTS { a; } GUA$0" => OUTPUTS  COMPONENTS  INITIALLY  PRESET  REQUIRE  ASSUME  ASSERT  GUARANTEE  INPUTS  REQUIREMENTS  ASSUMPTIONS  INVARIANTS  GUARANTEES
            "MAIN { nonsense { $0 } }" =>
            "MAIN { INPUTS $0" =>
            "MAIN {} $0" => SCENARIOS
            "MAIN {} more $0" =>
            "MAIN {} SCE$0" => SCENARIOS
            "MAIN {} SCENARIOS { FORBID {} $0 }" => ALLOW  COVER  FORBID
        "#]],
    );
}

#[test]
fn fields_and_their_values() {
    let snippets = [
        "$0",
        "TITLE: \"t\" SEMANTICS: Mealy\nTAR$0",
        "TIT$0LE: \"t\" TAGS: a",
        "TITLE: $0",
        "SEMANTICS: $0",
        "SEMANTICS: Mo$0,Strict",
        "SEMANTICS: Mealy,$0",
        "SEMANTICS: Finite, M$0",
        "TARGET: M$0 TITLE: \"t\"",
        "TAGS: a, $0",
    ];
    check(
        |fields| format!("INFO {{ {fields} }} MAIN {{}}"),
        &snippets,
        all,
        expect![[r#"
        "$0" => TITLE  DESCRIPTION  SEMANTICS  TARGET  TAGS
        "TITLE: \"t\" SEMANTICS: Mealy\nTAR$0" => DESCRIPTION  TARGET  TAGS
        "TIT$0LE: \"t\" TAGS: a" => TITLE  DESCRIPTION  SEMANTICS  TARGET
        "TITLE: $0" =>
        "SEMANTICS: $0" => Mealy  Moore  Mealy,Strict  Moore,Strict  Mealy,Finite  Moore,Finite
        "SEMANTICS: Mo$0,Strict" => Mealy  Moore
        "SEMANTICS: Mealy,$0" => Strict  Finite
        "SEMANTICS: Finite, M$0" => Mealy  Moore
        "TARGET: M$0 TITLE: \"t\"" => Mealy  Moore
        "TAGS: a, $0" =>
    "#]],
    );
}

#[test]
fn nothing_in_comments_strings_and_numbers() {
    let inside = ["// a$0", "// $0 a", "/* $0 */", "/* a *$0/", "/* /* */$0", "r[1$0]", "a &$0& b"];
    for text in inside.map(guarantee) {
        assert_eq!(labels(&text, all), "", "{text}");
    }
    for text in ["INFO { TITLE: \"a $0\" }", "INFO { TITLE: \"a $0\n}"] {
        assert_eq!(labels(text, all), "", "{text}");
    }
    for text in ["/* a */$0", "// a\n$0", "$0// a"].map(guarantee) {
        assert_ne!(labels(&text, all), "", "{text}");
    }
}

#[test]
fn declarations() {
    let inputs = ["$0", "a; Co$0", "Colour $0", "bus[$0", "bus[n] $0"];
    let wrap = |inputs: &str| file(DEFINITIONS, "").replace("a; b; c; r[n];", inputs);
    check(
        wrap,
        &inputs,
        all,
        expect![[r#"
            "$0" => Colour  Mode  name : low..high
            "a; Co$0" => Colour  Mode  name : low..high
            "Colour $0" =>
            "bus[$0" => n  half  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  log2_up  log2_down
            "bus[n] $0" =>
        "#]],
    );
    let definitions = ["$0", "f($0", "f(k) $0", "enum E = $0", "enum E = A: 0$0"];
    check(
        definition,
        &definitions,
        all,
        expect![[r#"
            "$0" => enum  function
            "f($0" =>
            "f(k) $0" =>
            "enum E = $0" =>
            "enum E = A: 0$0" =>
        "#]],
    );
    let parameters = ["$0", "m = $0; n = 3;"];
    check(
        |text| file("", "").replace("n = 3;", text),
        &parameters,
        names,
        expect![[r#"
        "$0" =>
        "m = $0; n = 3;" => n
    "#]],
    );
}

#[test]
fn what_fits_the_type_comes_first_and_what_cannot_fit_is_left_out() {
    let snippets = ["G (a -> $0", "r[$0", "r[n - ($0", "&&[i IN $0", "SIZEOF $0", "X[!$0", "&&[$0"];
    check(
        guarantee,
        &snippets,
        all,
        expect![[r#"
            "G (a -> $0" => holds  a  b  c  r  x  y  light  g  true  false  X  F  G  Y  O  H  &&[0 <= i < n]  ||[0 <= i < n]  X[n]  F[n:m]  G[n:m]  n  RED  GREEN  ON  OFF  half  evens  next  bit  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  (*)[0 <= i < n]  (+)[0 <= i < n]  {0, 1 .. n - 1}  never  never_before  never_after  never_between  never_after_until  always  always_before  always_after  always_between  always_after_until  eventually  eventually_before  eventually_after  eventually_between  eventually_after_until  leads_to  leads_to_before  leads_to_after  leads_to_between  leads_to_after_until  precedes  precedes_before  precedes_after  precedes_between  precedes_after_until  rises  falls  changes  rose  fell  changed  stable  stable_bus  holds_for  within  one_hot  at_most_one  transfer  handshake  handshake_with_data  bus_is  bus_below  bus_equal  next_equal  bus_less  next_less  bus_at_most  next_at_most  bus_is_sum  next_is_sum  bus_below_sum  next_below_sum  log2_up  log2_down  one_hot  at_most_one
            "r[$0" => n  half  next  bit  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  r  g  log2_up  log2_down
            "r[n - ($0" => n  half  next  bit  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  r  g  log2_up  log2_down
            "&&[i IN $0" => evens  (*)[0 <= i < n]  (+)[0 <= i < n]  {0, 1 .. n - 1}
            "SIZEOF $0" => r  light  g
            "X[!$0" => n  half  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  log2_up  log2_down
            "&&[$0" => n  half  0 <= i < n  i IN set  +[0 <= i < n]  *[0 <= i < n]  SIZE  MIN  MAX  SIZEOF  log2_up  log2_down
        "#]],
    );
    let snippets =
        ["holds($0", "holds(r, $0", "holds(r, half(n), $0", "|$0", "{0, 1 .. $0", "F[1:2] $0"];
    check(
        guarantee,
        &snippets,
        names,
        expect![[r#"
            "holds($0" => r  light  g
            "holds(r, $0" => n  half  next  bit  r  g
            "holds(r, half(n), $0" => n  RED  GREEN  ON  OFF  half  evens  holds  a  b  c  r  x  y  light  g  next  bit
            "|$0" => evens
            "{0, 1 .. $0" => n  half
            "F[1:2] $0" => holds  a  b  c  r  x  y  light  g  n  RED  GREEN  ON  OFF  half  evens  next  bit
        "#]],
    );
}

#[test]
fn comparisons() {
    let snippets = [
        "light == $0",
        "G (a -> X (light) != GR$0);",
        "r == $0",
        "RED == $0",
        "SIZEOF light == $0",
        "half(n) == $0",
        "a ) ^ light == $0",
    ];
    check(
        guarantee,
        &snippets,
        names,
        expect![[r#"
            "light == $0" => RED  GREEN  light  next
            "G (a -> X (light) != GR$0);" => RED  GREEN  light  next
            "r == $0" => n  RED  GREEN  ON  OFF  half  next  bit  r  g
            "RED == $0" => r  light  g
            "SIZEOF light == $0" => n  half  next  bit  r  g
            "half(n) == $0" => n  half  next  bit  r  g
            "a ) ^ light == $0" => RED  GREEN  light  next
        "#]],
    );
}

#[test]
fn after_an_operand() {
    check(
        guarantee,
        &["a $0", "r[n $0", "&&[i $0", "&&[0 <= $0"],
        all,
        expect![[r#"
        "a $0" => IN  W  U  R  S  T
        "r[n $0" =>
        "&&[i $0" => IN
        "&&[0 <= $0" =>
    "#]],
    );
    assert_eq!(labels(&file("S = 1;", "a $0"), all), "IN  W  U  R  T");
    assert!(labels(&guarantee("a\n$0"), all).starts_with("holds  a  b"));
}

#[test]
fn variables_are_offered_where_they_are_in_scope() {
    let snippets = [
        "&&[0 <= i < n] $0",
        "&&[0 <= i < $0",
        "&&[0 <= i < n, j IN {$0",
        "&&[0 <= i < n, j IN evens] G (r[i] -> r[$0",
        "&&[0 <= i < n] r[i] -> g[$0",
        "&&[0 <= i < n] i == $0",
        "+[0 <= i < n] i + $0",
        "a ^ &&[0 <= i < n] (r[i] && ||[j IN evens] g[$0",
        "&&[0 <= i < n] r[i];\n$0",
    ];
    check(
        guarantee,
        &snippets,
        variables,
        expect![[r#"
            "&&[0 <= i < n] $0" => i
            "&&[0 <= i < $0" =>
            "&&[0 <= i < n, j IN {$0" => i
            "&&[0 <= i < n, j IN evens] G (r[i] -> r[$0" => j  i
            "&&[0 <= i < n] r[i] -> g[$0" =>
            "&&[0 <= i < n] i == $0" => i
            "+[0 <= i < n] i + $0" =>
            "a ^ &&[0 <= i < n] (r[i] && ||[j IN evens] g[$0" => j  i
            "&&[0 <= i < n] r[i];\n$0" =>
        "#]],
    );
    let snippets = [
        "f(p, k) = $0",
        "f(p, k) = k > 0 : p && r[$0",
        "f(p) = p ~ q U $0",
        "f(p) = p ~ q U s : X $0",
        "f(p) = p ~ q U s : q\n  p ~ !t : $0",
        "f(p) = p ~ q U s : q\n  (p ~ t) : $0",
        "f(a) = &&[0 <= a < 2] $0",
    ];
    check(
        definition,
        &snippets,
        variables,
        expect![[r#"
        "f(p, k) = $0" => k  p
        "f(p, k) = k > 0 : p && r[$0" => k
        "f(p) = p ~ q U $0" =>
        "f(p) = p ~ q U s : X $0" => s  q  p
        "f(p) = p ~ q U s : q\n  p ~ !t : $0" => t  p
        "f(p) = p ~ q U s : q\n  (p ~ t) : $0" => t  p
        "f(a) = &&[0 <= a < 2] $0" => a
    "#]],
    );
}

#[test]
fn otherwise_only_starts_a_clause() {
    let offers = |text| labels(&definition(text), all).contains("otherwise");
    assert!(offers("f(k) = $0") && offers("f(k) = k > 0 : a\n oth$0;"));
    assert!(!offers("f(k) = k > 0 : $0") && !offers("f(k) = ($0"));
}

#[test]
fn names_have_their_types_comments_and_brackets() {
    let describe = |(text, label)| {
        let Completion { detail, snippet, documentation, .. } = item(&guarantee(text), label);
        format!("{detail:?} {snippet:?} {documentation:?}\n")
    };
    let cases = [
        ("$0", "half"),
        ("ha$0(n)", "half"),
        ("$0", "r"),
        ("$0[0]", "r"),
        ("holds($0", "r"),
        ("$0", "light"),
        ("light == $0", "GREEN"),
        ("&&[i IN evens] r[$0", "i"),
    ];
    expect![[r#"
        Some("half(k: nat): nat") Some("half(${1:k})") [Prose("function"), Comment("Half of k,\nrounded *down*.")]
        Some("half(k: nat): nat") None [Prose("function"), Comment("Half of k,\nrounded *down*.")]
        Some("r: bus") Some("r[$1]") [Prose("input bus")]
        Some("r: bus") None [Prose("input bus")]
        Some("r: bus") None [Prose("input bus")]
        Some("light: bus of Colour") None [Prose("output bus")]
        Some("GREEN: Colour") None [Prose("enum value `01, 1*`"), Comment("of a light")]
        Some("i: nat") None [Prose("bound variable")]
    "#]].assert_eq(&cases.map(describe).concat());
}

#[test]
fn templates_use_free_names_and_are_valid() {
    let big = item(&guarantee("&&[0 <= i < n] $0"), "||[0 <= j < n]");
    assert_eq!(big.snippet.as_deref(), Some("||[${1:0} <= ${2:j} < ${3:n}] ($0)"));
    assert_eq!(
        (big.plain_text().as_str(), big.filter.as_deref()),
        ("||[0 <= j < n] ()", Some("exists"))
    );
    for label in ["specification", "specification with a parameter"] {
        assert_eq!(analyse(&item("spec$0", label).plain_text()).diagnostics(), []);
    }
    assert_eq!(item("MAIN { ASS$0 {} }", "ASSUME").snippet, None);
    let finite = guarantee("$0").replace("SEMANTICS: Mealy", "SEMANTICS: Mealy,Finite");
    assert!(
        labels(&finite, all).contains("X[!]") && !labels(&guarantee("$0"), all).contains("X[!]")
    );
}

#[test]
fn the_whole_word_is_replaced() {
    let (analysis, cursor) = with_cursor(&guarantee("G li$0te' == RED"));
    let range = analysis.completions(cursor.start(), Trigger::Word, &()).range;
    assert_eq!(analysis.slice(range), "lite'");
}

#[test]
fn a_separator_shows_only_short_lists() {
    let count = |text: &str| complete(text, Trigger::Separator).items.len();
    assert_eq!(count(&guarantee("light == $0")), 2);
    assert_eq!(count("INFO { TARGET: $0"), 2);
    for text in [guarantee("a && $0"), guarantee("a $0"), "MAIN { $0".into()] {
        assert_eq!(count(&text), 0, "{text}");
    }
}

#[test]
fn of_many_names_the_best_matches_are_listed() {
    let inputs: String = (0..3000).rev().map(|index| format!("s{index}; ")).collect();
    let found = complete(&format!("MAIN {{ INPUTS {{ {inputs} }} ASSUME {{ s1$0"), Trigger::Word);
    let listed: Vec<_> = found.items.iter().filter(|item| names(item)).collect();
    assert_eq!((found.incomplete, listed.len(), listed[0].label.as_str()), (true, 200, "s1"));
    assert!(listed.iter().all(|item| item.label.starts_with("s1")));
}

#[test]
fn deep_nesting() {
    let text = guarantee(&format!("{}holds(r, $0", "X (".repeat(20_000)));
    assert_eq!(labels(&text, names), "n  half  next  bit  r  g");
    assert_eq!(signature(&text), "holds(bus: bus, [v: nat]): signal");
}

/// The label, with the active argument in brackets.
fn signature(text: &str) -> String {
    let (analysis, cursor) = with_cursor(text);
    let Some(help) = analysis.signature_help(cursor.start()) else { return "none".into() };
    let ends = help.arguments.get(help.active).map(|place| [(place.start, "["), (place.end, "]")]);
    let mark = |(offset, text)| Edit::insert(TextSize::new(offset as u32), text);
    Edit::apply_all(&ends.into_iter().flatten().map(mark).collect::<Vec<_>>(), &help.label)
}

#[test]
fn signatures() {
    let snippets = [
        "holds($0",
        "holds(r$0, 1);",
        "holds(r, $0);",
        "holds(r, half($0",
        "holds(r, half(n)$0",
        "holds(r, MAX {1, 2, $0",
        "holds(r, unknown(1, $0",
        "holds(r, 1, $0",
        "a ^ holds(r, $0",
        "holds$0(r, 1)",
        "holds(r, 1)$0",
        "&&[half IN evens] half($0",
    ];
    let line = |snippet| format!("{snippet} => {}\n", signature(&guarantee(snippet)));
    expect![[r#"
        holds($0 => holds([bus: bus], v: nat): signal
        holds(r$0, 1); => holds([bus: bus], v: nat): signal
        holds(r, $0); => holds(bus: bus, [v: nat]): signal
        holds(r, half($0 => half([k: nat]): nat
        holds(r, half(n)$0 => holds(bus: bus, [v: nat]): signal
        holds(r, MAX {1, 2, $0 => holds(bus: bus, [v: nat]): signal
        holds(r, unknown(1, $0 => holds(bus: bus, [v: nat]): signal
        holds(r, 1, $0 => holds(bus: bus, v: nat): signal
        a ^ holds(r, $0 => holds(bus: bus, [v: nat]): signal
        holds$0(r, 1) => none
        holds(r, 1)$0 => none
        &&[half IN evens] half($0 => none
    "#]]
    .assert_eq(&snippets.map(line).concat());
    assert_eq!(signature(&definition("half(k$0) = 1;")), "none");
    assert_eq!(signature(&file("f(f, ff) = f + ff;", "f(1, $0")), "f(f: nat, [ff: nat]): nat");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_offset_of_any_text_gets_an_answer(
        start in prop::sample::select(vec!["", INFO, "INFO {", "GLOBAL { DEFINITIONS { f(k) = ", "MAIN { INPUTS { r[", "MAIN { ASSERT {", "GLOBAL { IMPORT {", "MAIN { COMPONENTS { c = \"a\" ("]),
        words in prop::collection::vec(prop::sample::select(vec![
            "f", "k", "(", ")", "[", "]", "{", "}", "|", ",", ":", ";", "=", "==", "<", "~", "&&", "!", "X", "IN", "..", "1",
            " ", " ", "\n", "\"", "/*", "*/", "//", "é", "∧", "enum ", "MAIN", "INPUTS", "SEMANTICS", "otherwise", "S",
        ]), 0..30),
    ) {
        let text = start.to_owned() + &words.concat();
        let analysis = analyse(&text);
        for offset in (0..=text.len() as u32 + 1).map(TextSize::new) {
            let found = analysis.completions(offset, Trigger::Word, &());
            prop_assert!(found.items.is_empty() || found.range.contains_inclusive(offset));
            let is_path = text[..found.range.start().into()].ends_with(['"', '/']);
            prop_assert!(is_path || !analysis.slice(found.range).contains(char::is_whitespace));
            if let Some(help) = analysis.signature_help(offset) {
                prop_assert!(help.arguments.iter().all(|place| place.end < help.label.len()));
            }
        }
    }
}

#[test]
fn an_idiom_has_the_form_that_its_section_needs() {
    let idioms = |semantics: &str, section: &str, item: &str| {
        let text =
            file("i = 1;", item).replace("GUARANTEE", section).replacen("Mealy", semantics, 1);
        let is_idiom = |item: &Completion| {
            item.kind == CompletionKind::Template && item.label.chars().all(char::is_lowercase)
        };
        let items = complete(&text, Trigger::Word).items.into_iter().filter(is_idiom);
        items.map(|item| format!("{}: {}\n", item.label, item.plain_text())).collect::<String>()
    };
    expect![[r#"
        response: G (request -> F response);
        mutex: G (&&[0 <= j < SIZEOF bus, j < k < SIZEOF bus] !(bus[j] && bus[k]));
        precedence: !effect W cause;
        infinitely: G F formula;
        persistence: F G formula;
    "#]]
    .assert_eq(&idioms("Mealy", "GUARANTEE", "a;\nmu$0"));
    expect![[r#"
        response: request -> F response
        mutex: &&[0 <= j < SIZEOF bus, j < k < SIZEOF bus] !(bus[j] && bus[k])
    "#]]
    .assert_eq(&idioms("Mealy", "ASSERT", "$0;"));
    assert_eq!(idioms("Mealy", "ASSUME", "$0"), idioms("Mealy", "GUARANTEE", "$0"));
    assert_eq!(idioms("Mealy", "REQUIRE", "$0"), idioms("Mealy", "ASSERT", "$0"));
    assert_eq!(idioms("Mealy,Finite", "GUARANTEE", "$0").lines().count(), 3);
    for (section, item) in
        [("PRESET", "$0"), ("INPUTS", "$0"), ("ASSERT", "a && $0"), ("ASSERT", "$0 a")]
    {
        assert_eq!(idioms("Mealy", section, item), "", "{section} {item}");
    }
}

#[test]
fn numbers_are_offered_where_a_value_may_depend_on_signals() {
    let snippets = [
        "count == $0",
        "next(count) < 1 + $0",
        "X[$0",
        "r[$0",
        "next($0",
        "next(lane[pick]) == $0",
        "count == bit($0",
    ];
    let wrap = |text: &str| crate::fixture::with_numbers("", text);
    check(
        wrap,
        &snippets,
        names,
        expect![[r#"
        "count == $0" => n  pick  count  age  next  bit  r
        "next(count) < 1 + $0" => n  pick  count  age  next  bit  r
        "X[$0" => n
        "r[$0" => n  pick  count  age  next  bit  r
        "next($0" => r  pick  count  age  mode  lane
        "next(lane[pick]) == $0" => IDLE  BUSY  mode  lane  next
        "count == bit($0" => a  b  r  pick  count  age  mode  lane  n  IDLE  BUSY  next  bit
    "#]],
    );
    assert_eq!(labels(&wrap("").replace("0..5", "0..$0"), names), "n");
    let snippets = ["count", "age", "next"].map(|label| item(&wrap("$0"), label).snippet);
    assert_eq!(snippets, [None, Some("age[$1]".into()), Some("next($1)".into())]);
    let (analysis, cursor) = with_cursor(&wrap("1 == bit(a && $0"));
    let help = analysis.signature_help(cursor.start()).unwrap();
    assert_eq!(&help.label[help.arguments[help.active].clone()], "p: LTL");
}
