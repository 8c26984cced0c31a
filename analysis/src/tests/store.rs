//! A value is stored once, and only while it is used.

use crate::eval::{evaluate, shared_store};
use crate::fixture::{analyse, file};
use crate::{Analysis, Code, Host, Limits};

fn weight(analysis: &Analysis) -> u64 {
    shared_store(&analysis.db).snapshot().weight()
}

fn steps(analysis: &Analysis) -> Vec<u64> {
    let formulas = analysis.source.entries.iter().filter(|entry| entry.section.holds_formulas());
    formulas.map(|entry| analysis.query(|db| evaluate(db, entry.item).steps)).collect()
}

fn lines(count: usize, line: &str) -> String {
    let line = |at: usize| line.replace("#+", &(at + 1).to_string()).replace('#', &at.to_string());
    (0..count).map(line).collect()
}

#[test]
fn steps_and_memory_grow_with_items_plus_constants() {
    let shapes: [fn(usize) -> String; 5] = [
        |n| file(&format!("s = (+)[0 <= i < {n}] {{i * i}};"), &lines(n, "# IN s -> a;")),
        |n| file(&format!("k0 = a; {}", lines(n, "k#+ = X k#;")), &format!("k{n}")),
        |n| file(&format!("k = X[{n}] a; h(p) = p ~ X q : b;"), &lines(n, "h(k) || X[2] a;")),
        |n| {
            file(
                &format!("s = (+)[0 <= i < {n}] {{F[0:1] (i IN {{1}})}}; t = {{X[{n}] a}} (+) s;"),
                &lines(n, "a IN t;"),
            )
        },
        |n| file(&format!("k = X[{n}] a; d(p) = p || k;"), &lines(n, "d(# > 5);")),
    ];
    for shape in shapes {
        let [small, large] = [200, 800].map(|size| {
            let analysis = analyse(&shape(size));
            assert!(!analysis.diagnostics().iter().any(|found| found.is_error()));
            let formulas = analysis.specification().unwrap().arena.count() as u64;
            [weight(&analysis), steps(&analysis).iter().sum(), formulas]
        });
        assert!((0..3).all(|at| large[at] <= 5 * small[at]), "{small:?} {large:?}\n{}", shape(2));
    }
}

#[test]
fn the_steps_of_an_item_do_not_depend_on_what_others_have_built() {
    let item = "G (X[30] a && k && X[40] a && X[20] b);";
    let alone = steps(&analyse(&file("k = X[35] a;", item)))[0];
    let after_others =
        steps(&analyse(&file("k = X[35] a;", &format!("X[10] a; k; {item} {item}"))));
    assert_eq!(after_others[2..], [alone, alone]);
}

#[test]
fn edits_leave_a_bounded_amount_of_garbage() {
    let text = |index: usize| {
        file("k = X[500] a;", &format!("k; X[300] (b && {index} > 0 U X[{index}] c)"))
    };
    let (mut host, mut weights) = (Host::new(text(0), Limits::default()), Vec::new());
    for index in 1..200 {
        host.set_text(&text(index));
        let (edited, fresh) = (host.analysis(), analyse(&text(index)));
        assert_eq!(edited.specification(), fresh.specification());
        weights.push(weight(&edited));
    }
    assert!(weights.iter().all(|&weight| weight < 100_000), "{weights:?}");
    assert!(!weights.is_sorted());
}

#[test]
fn a_failed_evaluation_leaves_nothing_behind() {
    let analysis = analyse(&file("", "X[5000] a && 1 IN (+)[0 <= i < 5000] {i * i} && X[1 / 0] a"));
    assert_eq!(analysis.errors()[0].code, Code::DivisionByZero);
    assert!(weight(&analysis) < 200, "{}", weight(&analysis));
}

#[test]
fn constants_count_towards_the_steps_of_the_file() {
    let limits = Limits { steps: 10_000, ..Limits::default() };
    let errors = |definitions: &str, formulas: &str| {
        let analysis = Host::new(file(definitions, formulas), limits).into_analysis();
        Vec::from_iter(analysis.errors().into_iter().map(|error| error.message))
    };
    let apart = lines(9, "k# = X[700] (# > 0);");
    assert_eq!(errors(&apart, &"k0; k1;".repeat(20)), [""; 0]);
    assert!(errors(&apart, &lines(9, "k#;"))[0].contains("items up to here"));
    let chain = format!("k0 = a; {}", lines(9, "k#+ = X[700] k#;"));
    assert!(errors(&chain, "k9")[0].contains("definitions that are needed"));
}

#[test]
fn threads_share_the_store() {
    let text = file(&format!("k0 = a; {}", lines(300, "k#+ = X[3] k#;")), &lines(300, "b U k#;"));
    let (analysis, expected) = (analyse(&text), analyse(&text));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            let (own, expected) = (analysis.clone(), expected.clone());
            scope.spawn(move || {
                assert_eq!(own.code_lenses(), expected.code_lenses());
                assert_eq!(own.specification(), expected.specification());
                assert_eq!(steps(&own), steps(&expected));
            });
        }
    });
}
