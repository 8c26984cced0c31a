use std::cell::Cell;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use salsa::plumbing::AsId;
use tlsf_syntax::{Parse, TextRange, TextSize};

use crate::db::Database;
use crate::fixture::{analyse, file, seeded};
use crate::ide::inlay_hints::HintOptions;
use crate::{Analysis, Host, Limits};

fn sample() -> String {
    file(
        "m = n - 1; enum E = A: 100 B: 0**; // Comment.\nf(k, p) = k <= 0 : p  p ~ q U z : z && q  otherwise : r[k] U f(k - 1, p);\nh(j) = +[i IN {j, m}] i; d = h(1) > 2;",
        "G a;\n&&[0 <= i < 2, i < j < n] (g[j] -> X[h(j)] a); /* note */\nf(m, a U b); d -> r == A",
    )
}

/// Everything that can be asked, as text.
fn answers(analysis: &Analysis, offsets: &[usize]) -> String {
    let all = analysis.parse().tree().root().range();
    let hints = analysis.inlay_hints(all, HintOptions { values: true, parentheses: true });
    let preview = analysis.expansion().map(|expansion| expansion.preview(1 << 16));
    let whole = (
        analysis.diagnostics(),
        preview,
        hints,
        analysis.outline(),
        analysis.semantic_tokens(all),
        analysis.code_lenses(),
        analysis.folds(),
        analysis.parameters(),
    );
    let at = |&offset: &usize| {
        let offset = TextSize::new(analysis.text().floor_char_boundary(offset) as u32);
        let calls = (analysis.incoming_calls(offset), analysis.outgoing_calls(offset));
        format!(
            "{:?}",
            (
                analysis.hover(offset),
                analysis.references(offset),
                analysis.rename(offset, "k"),
                analysis.selection_ranges(offset),
                calls
            )
        )
    };
    format!("{whole:?}{}", offsets.iter().map(at).collect::<String>())
}

fn typed() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec![
        "",
        "",
        " ",
        "\n",
        ";",
        "a",
        "n",
        "1",
        "9",
        "k",
        "f",
        "m",
        "X ",
        " && b",
        " + 1",
        "(",
        ")",
        "{",
        "}",
        "[",
        "]",
        "//",
        "/*",
        "\"",
        "é",
        "S",
        "G c;",
        "m = 2;",
        "z;",
        ",Finite",
        "h(m)",
        "d",
        " : ",
        "} ASSUME {",
    ])
}

proptest! {
    #![proptest_config(seeded(250))]

    /// Every other edit is undone, so that the text often has no errors.
    #[test]
    fn after_edits_every_answer_equals_that_of_a_fresh_database(edits in prop::collection::vec((30..430usize, 0..6usize, typed(), any::<bool>()), 1..8)) {
        let limits = Limits { steps: 200_000, depth: 200, ..Limits::default() };
        let mut host = Host::new(sample(), limits);
        answers(&host.analysis(), &[]);
        for (start, length, inserted, undo) in edits {
            let before = host.text().clone();
            let [from, to] = [start, start + length].map(|offset| TextSize::new(before.floor_char_boundary(offset) as u32));
            host.edit(TextRange::new(from, to), inserted);
            for _ in 0..=usize::from(undo) {
                let fresh = Host::new(host.text().to_string(), limits).into_analysis();
                let offsets = [start, start + 3, start * 7 % 430];
                prop_assert_eq!(answers(&host.analysis(), &offsets), answers(&fresh, &offsets), "{}", host.text());
                if undo {
                    host.set_text(&before);
                }
            }
        }
    }
}

/// The queries that run after `old` is replaced by `new`, each with the start of its item.
fn executions(old: &str, new: &str) -> Vec<String> {
    let log = Arc::new(Mutex::new(Vec::new()));
    let observed = log.clone();
    let db = Database::observed(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            observed.lock().unwrap().push(database_key);
        }
    });
    let text = sample();
    let mut host = Host::with_database(
        db,
        Arc::new(text.clone()),
        Parse::new(&text, 100),
        Limits::default(),
        Default::default(),
    );
    assert!(!host.analysis().diagnostics().iter().any(crate::Diagnostic::is_error));
    assert!(std::mem::take(&mut *log.lock().unwrap()).len() > 50);

    assert!(text.contains(old));
    host.set_text(&text.replacen(old, new, 1));
    let analysis = host.analysis();
    assert_eq!(analysis.diagnostics(), analyse(analysis.text()).diagnostics());
    let describe = |key: &salsa::DatabaseKeyIndex| {
        let query = salsa::Database::ingredient_debug_name(&analysis.db, key.ingredient_index());
        let entry =
            analysis.source.entries.iter().find(|entry| entry.item.as_id() == key.key_index());
        format!(
            "{query}({})",
            entry.map_or("", |entry| analysis
                .slice(entry.range)
                .split_inclusive([' ', ';'])
                .next()
                .unwrap()
                .trim())
        )
    };
    let mut executed: Vec<String> = log.lock().unwrap().iter().map(describe).collect();
    executed.sort();
    executed
}

#[test]
fn editing_one_guarantee_reruns_no_query_of_another_item() {
    assert_eq!(
        executions("G a;", "G F a;"),
        ["body(G)", "evaluate(G)", "infer(G)", "item_lints(G)", "resolve(G)"]
    );
    assert_eq!(
        executions("G a;", "G a; F b;"),
        ["body(F)", "evaluate(F)", "infer(F)", "item_lints(F)", "resolve(F)"]
    );
}

#[test]
fn editing_a_comment_reruns_no_inference_or_evaluation() {
    assert_eq!(executions("note", "a longer note"), [""; 0]);
    assert_eq!(executions("INFO", "// Heading.\nINFO"), [""; 0]);
    assert_eq!(executions("h(j) =", "h(j) = /* sum */"), ["body(h(j))", "item_lints(h(j))"]);
}

#[test]
fn editing_a_function_reruns_only_its_users() {
    let evaluated: Vec<String> = executions("k <= 0", "k < 1")
        .into_iter()
        .filter(|query| query.starts_with("evaluate") || query.starts_with("infer("))
        .collect();
    assert_eq!(evaluated, ["evaluate(f(m,)", "infer(f(k,)"]);
}

#[test]
fn an_edit_cancels_an_evaluation() {
    let endless = file("", "&&[0 <= i < 1000000, 0 <= j < 1000000] (i > j)");
    // Only the endless loop looks for a cancellation this often.
    const CHECKS: u32 = 1000;
    let (under_way, signals) = std::sync::mpsc::channel();
    let db = Database::observed(move |event| {
        thread_local!(static SEEN: Cell<u32> = const { Cell::new(0) });
        if let salsa::EventKind::WillCheckCancellation = event.kind
            && SEEN.replace(SEEN.get() + 1) == CHECKS
        {
            _ = under_way.send(());
        }
    });
    let (limits, parse) =
        (Limits { steps: u64::MAX, ..Limits::default() }, Parse::new(&endless, 100));
    let mut host = Host::with_database(db, Arc::new(endless), parse, limits, Default::default());
    let (plain, overridden) =
        (host.analysis(), host.analysis().with_parameters(&[("n".into(), 1)].into()).unwrap());
    let workers = [plain, overridden]
        .map(|analysis| std::thread::spawn(move || crate::cancellable(|| analysis.errors())));
    assert_eq!(signals.iter().take(workers.len()).count(), workers.len());
    host.set_text(&file("", "a"));
    assert!(workers.into_iter().all(|worker| worker.join().unwrap().is_err()));
    assert_eq!(host.analysis().errors(), []);
}
