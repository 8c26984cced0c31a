//! Applies every refactoring that random specifications offer, and compares the expansions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use tlsf_syntax::{Edit, SyntaxKind, TextRange, TextSize, ast};

use super::{ActionKind, CodeAction};
use crate::Analysis;
use crate::fixture::{analyse, file};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Bool,
    Formula,
    Set,
    Bus,
}

use Type::*;

/// Few, and partly those of globals, so that variables often hide other names.
const VARIABLES: [&str; 7] = ["i", "i", "j", "i2", "a", "n", "r"];

const GLOBALS: [(&str, Type); 6] =
    [("n", Number), ("a", Formula), ("b", Formula), ("x", Formula), ("r", Bus), ("g", Bus)];

/// For each type, its forms without operands and with them. `N`, `B`, `L`, `E` and `D` after `#`
/// stand for an operand of each type, and `#v` for a binder. Any operand may lack its parentheses,
/// so the parser often groups otherwise than the forms do; files with errors are dropped.
const FORMS: [(Type, &[&str], &[&str]); 5] = [
    (
        Number,
        &["0", "1", "2"],
        &[
            "#N + #N",
            "#N - #N",
            "#N * #N",
            "#N / 2",
            "6/#N",
            "#N % 3",
            "+[#v] #N",
            "*[#v] #N",
            "|#E|",
            "SIZE #E",
            "SIZEOF #D",
            "MAX #E",
        ],
    ),
    (
        Bool,
        &["true", "false"],
        &[
            "#N == #N",
            "#N < #N",
            "#N IN #E",
            "!#B",
            "#B && #B",
            "#B || #B",
            "#B -> #B",
            "&&[#v] #B",
            "#N > 0 && 2 / #N > 0",
        ],
    ),
    (
        Formula,
        &["y", "true"],
        &[
            "#L && #L",
            "#L||#L",
            "#L -> #L",
            "#L <-> #L",
            "#L U #L",
            "#L W #L",
            "#L R #L",
            "#L S #L",
            "#L T #L",
            "!#L",
            "X #L",
            "G #L",
            "O #L",
            "X[!] #L",
            "X[#N] #L",
            "F[0:#N] #L",
            "#D[(#N) % 2]",
            "#B",
            "&&[#v] #L",
            "||[#v, #v] #L",
            "AND[#v] #L",
        ],
    ),
    (
        Set,
        &["{0, 1}", "{2}", "{}"],
        &[
            "{#N, #N}",
            "{0, 1 .. #N}",
            "#E (+) #E",
            "#E (*) #E",
            "#E (\\) #E",
            "(+)[#v] #E",
            "(*)[#v] #E",
        ],
    ),
    (Bus, &["g"], &["g"]),
];

const RECURSIVE: &str = "delayed(a, i) = i <= 0 : a otherwise : X delayed(a U b, i - 1);\n";

struct Writer {
    random: Rng,
    /// The innermost last.
    scope: Vec<(&'static str, Type)>,
    /// The name, arguments and result of each.
    definitions: Vec<(String, Vec<Type>, Type)>,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn expression(&mut self, ty: Type, depth: u32) -> String {
        let &(_, leaves, compounds) = FORMS.iter().find(|forms| forms.0 == ty).unwrap();
        let fitting = self.definitions.iter().filter(|definition| definition.2 == ty);
        let definition = self.random.choice(fitting.cloned().collect::<Vec<_>>());
        if let Some((name, arguments, _)) =
            definition.filter(|_| depth > 0 && self.random.u8(..3) == 0)
        {
            let passed: Vec<_> =
                arguments.iter().map(|&ty| self.expression(ty, depth - 1)).collect();
            return if passed.is_empty() { name } else { format!("{name}({})", passed.join(", ")) };
        }
        if depth == 0 || ty == Bus || self.random.u8(..6) == 0 {
            let visible: BTreeMap<_, _> = self.scope.iter().copied().collect();
            let names = visible.into_iter().filter(|named| named.1 == ty).map(|named| named.0);
            let choices: Vec<_> =
                names.flat_map(|name| [name; 3]).chain(leaves.iter().copied()).collect();
            return self.pick(&choices).into();
        }
        let (form, outer) = (self.pick(compounds), self.scope.len());
        let mut parts = form.split('#');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            text += &match "NBLED".find(&part[..1]) {
                Some(index) => self.operand(FORMS[index].0, depth - 1),
                None => self.binder(depth - 1),
            };
            text += &part[1..];
        }
        self.scope.truncate(outer);
        text
    }

    fn operand(&mut self, ty: Type, depth: u32) -> String {
        let text = self.expression(ty, depth);
        match self.random.u8(..24) {
            0 => format!("/* {} */ ({text})", self.random.u16(..)),
            1 => format!("(// {}\n{text})", self.random.u16(..)),
            2 => format!("\n({text})"),
            3..14 if text.contains(' ') => format!("({text})"),
            _ => text,
        }
    }

    fn binder(&mut self, depth: u32) -> String {
        let (name, depth) = (self.pick(&VARIABLES), depth.min(1));
        let (text, ty) = match self.random.u8(..6) {
            0 => (format!("{name} IN {}", self.operand(Set, depth)), Number),
            1 => (format!("{name} IN {{{}, b}}", self.expression(Formula, depth)), Formula),
            2 => (format!("{name} IN {{{}, g}}", self.expression(Bus, 0)), Bus),
            3 => (format!("0 - 2 < {name} <= 1"), Number),
            _ => (format!("0 <= {name} < {}", self.operand(Number, depth)), Number),
        };
        self.scope.push((name, ty));
        text
    }

    fn definition(&mut self) -> String {
        let name = format!("f{}", self.definitions.len());
        let result = self.pick(&[Number, Bool, Formula, Formula, Set, Bus]);
        let mut arguments = Vec::new();
        for _ in 0..self.random.u8(..3) {
            let argument = (self.pick(&VARIABLES), self.pick(&[Number, Number, Formula, Set, Bus]));
            if arguments.iter().all(|&(other, _)| other != argument.0) {
                arguments.push(argument);
            }
        }
        self.scope.extend(&arguments);
        let mut clauses = String::new();
        for _ in 0..self.pick(&[0, 0, 1, 2]) {
            let outer = self.scope.len();
            let guard = if self.random.u8(..4) == 0 {
                let subject = self.operand(Formula, 1);
                self.scope.push(("j", Formula));
                format!("{subject} ~ {}", self.pick(&["j && _", "X j", "j"]))
            } else {
                self.operand(Bool, 2)
            };
            clauses += &format!("{guard} : {}{}", self.operand(result, 1), self.pick(&[" ", "\n"]));
            self.scope.truncate(outer);
        }
        let guard = if clauses.is_empty() { "" } else { "otherwise : " };
        let value = self.expression(result, 2);
        self.scope.truncate(GLOBALS.len());
        let (names, types): (Vec<_>, Vec<_>) = arguments.into_iter().unzip();
        let list = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
        self.definitions.push((name.clone(), types, result));
        format!("{name}{list} = {clauses}{guard}{value};\n")
    }
}

/// Grows item by item, leaving out each that brings an error.
fn specification(seed: u64) -> String {
    let random = Rng::with_seed(seed);
    let recursive = ("delayed".into(), vec![Formula, Number], Formula);
    let mut writer = Writer { random, scope: GLOBALS.into(), definitions: vec![recursive] };
    let (mut definitions, mut guarantees) = (RECURSIVE.to_owned(), String::new());
    let is_valid = |definitions: &str, guarantees: &str| {
        analyse(&file(definitions, guarantees)).errors().is_empty()
    };
    for _ in 0..6 {
        match definitions.clone() + &writer.definition() {
            longer if is_valid(&longer, "") => definitions = longer,
            _ => drop(writer.definitions.pop()),
        }
    }
    // A change in a definition shows only if the definition is used.
    let mut formulas: Vec<_> = (0..3).map(|_| writer.expression(Formula, 3)).collect();
    for (name, arguments, result) in writer.definitions.clone() {
        let passed: Vec<_> = arguments.iter().map(|&ty| writer.expression(ty, 1)).collect();
        let call = if passed.is_empty() { name } else { format!("{name}({})", passed.join(", ")) };
        formulas.push(match result {
            Number => format!("X[{call} % 7] a"),
            Set => format!("&&[k IN {call}] X[k % 7] a"),
            Bus => format!("{call}[0]"),
            Bool | Formula => format!("X {call}"),
        });
    }
    for formula in formulas.into_iter().map(|formula| formula + ";\n") {
        if is_valid(&definitions, &formula) {
            guarantees += &formula;
        }
    }
    let semantics = writer.pick(&["SEMANTICS: Mealy", "SEMANTICS: Mealy,Finite"]);
    file(&definitions, &guarantees).replace("SEMANTICS: Mealy", semantics)
}

/// With each expression selected in turn.
fn refactorings(analysis: &Analysis) -> Vec<CodeAction> {
    let nodes = analysis.parse().tree().root().descendants().filter_map(|it| it.into_node());
    let ranges = nodes.filter_map(ast::Expr::cast).map(|expr| expr.node().range());
    let mut found: Vec<_> =
        ranges.flat_map(|range| analysis.code_actions(range, &[], |_| true)).collect();
    found.dedup();
    found
}

fn comments(analysis: &Analysis) -> BTreeSet<&str> {
    let tokens = analysis.parse().tree().root().tokens();
    tokens.filter(|token| token.kind() == SyntaxKind::Comment).map(|token| token.text()).collect()
}

/// The basic TLSF, or `None` for a file with errors.
fn meaning(analysis: &Analysis) -> Option<String> {
    let mut out = Vec::new();
    analysis.expansion().ok()?.basic().unwrap().write(&mut out).unwrap();
    String::from_utf8(out).ok()
}

/// Set `TLSF_SEEDS` for a longer run.
#[test]
fn refactorings_keep_the_meaning_and_the_comments() {
    let for_other_parameter = |text: &str| meaning(&analyse(&text.replace("n = 3;", "n = 2;")));
    let mut kinds = Vec::new();
    for seed in 0..std::env::var("TLSF_SEEDS").map_or(10, |count| count.parse().unwrap()) {
        let old = specification(seed);
        let analysis = analyse(&old);
        let (meant, meant_for_other) = (meaning(&analysis).unwrap(), for_other_parameter(&old));
        for CodeAction { title, kind, edits, .. } in refactorings(&analysis) {
            let new = Edit::apply_all(&edits, &old);
            let context = format!("seed {seed}: {title} {edits:?}\n{old}");
            let result = analyse(&new);
            assert_eq!(meaning(&result).as_ref(), Some(&meant), "{context}{:?}", result.errors());
            assert_eq!(comments(&result), comments(&analysis), "{context}");
            if meant_for_other.is_some() && !title.ends_with("for n = 3 only") {
                assert_eq!(for_other_parameter(&new), meant_for_other, "{context}");
            }
            kinds.push(kind);
        }
    }
    for kind in [ActionKind::Inline, ActionKind::Unroll, ActionKind::Extract, ActionKind::Tidy] {
        let count = kinds.iter().filter(|&&other| other == kind).count();
        println!("{kind:?}: {count}");
        assert!(count > 100, "{kind:?} was tried only {count} times");
    }
}

#[test]
fn any_range_of_a_damaged_text_gets_edits_that_apply() {
    let mut applied = 0;
    for seed in 0..8 {
        let (mut text, mut random) = (specification(seed), Rng::with_seed(seed));
        for _ in 0..6 {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.ceil_char_boundary((start + random.usize(..4)).min(text.len()));
            let noise = ["", " & ", "∧", " unknown", "[", ")", "}", ";", "\r\n", " i"];
            text.replace_range(start..end, random.choice(noise).unwrap());
        }
        let analysis = analyse(&text);
        let diagnostics = analysis.diagnostics();
        for start in (0..=text.len() as u32).map(TextSize::new) {
            let range = TextRange::at(start, random.choice([0, 0, 1, 9]).unwrap().into());
            for action in analysis.code_actions(range, &diagnostics, |_| true) {
                assert_ne!(Edit::apply_all(&action.edits, &text), text, "{action:?}");
                applied += 1;
            }
        }
    }
    assert!(applied > 200, "{applied}");
}
