use std::sync::{Arc, Barrier, Mutex};

use expect_test::expect;
use tlsf_syntax::Parse;

use super::{errors_with, formulas_with};
use crate::db::Database;
use crate::fixture::{Files, importer, library};
use crate::{Code, Host, Imports, Limits};

#[test]
fn names_resolve_in_the_file_that_has_them() {
    let mut files = Files::of(&[
        ("wait.tlsf", &library("\"base.tlsf\";", "delay = unit + 1; later(p) = X[delay] p;")),
        ("base.tlsf", &library("", "unit = 2;")),
    ]);
    let text = importer("\"wait.tlsf\";", "delay = 1;", "later(x); X[delay] y;");
    assert_eq!(formulas_with(&mut files, &text), "(X (X (X (x))));\n(X (y));\n");
    expect![[r#"
        later(x); X[unit] y;
                    ^^^^ unknown-name: unknown name `unit`
    "#]]
    .assert_eq(&errors_with(&mut files, &text.replace("X[delay]", "X[unit]")));
}

#[test]
fn a_bad_import_is_marked_at_its_path() {
    let mut files = Files::of(&[
        ("one.tlsf", &library("", "k = 1; spare = 1;")),
        ("two.tlsf", &library("", "k = 2; spare = 2;")),
        ("peeks.tlsf", &library("", "f = G a;")),
        ("round.tlsf", &library("\"about.tlsf\";", "")),
        ("about.tlsf", &library("\"round.tlsf\";", "")),
        ("whole.tlsf", &importer("", "", "a")),
    ]);
    let mut errors = |imports, formula| errors_with(&mut files, &importer(imports, "", formula));
    let found = [
        errors("\"one.tlsf\"; \"two.tlsf\";", "X[k] a"),
        errors("\"peeks.tlsf\";", "f; X f"),
        errors("\"round.tlsf\";", "a"),
        errors("\"gone.tlsf\"; \"whole.tlsf\"; \"notes.txt\"; pattern;", "from_gone"),
    ];
    expect![[r#"
        X[k] a
          ^ ambiguous-name: `k` is ambiguous: `one.tlsf` and `two.tlsf` each define it
        IMPORT { "peeks.tlsf"; }
                 ^^^^^^^^^^^^ unknown-name: `peeks.tlsf` has an error, at peeks.tlsf:2: unknown name `a`
        IMPORT { "round.tlsf"; }
                 ^^^^^^^^^^^^ cyclic-import: `round.tlsf` has an error, at about.tlsf:1: `round.tlsf` uses itself, through `about.tlsf`
        IMPORT { "gone.tlsf"; "whole.tlsf"; "notes.txt"; pattern; }
                 ^^^^^^^^^^^ bad-import: cannot read `gone.tlsf`: it is missing
                              ^^^^^^^^^^^^ bad-import: `whole.tlsf` is no library: it has MAIN, and so belongs in COMPONENTS
                                            ^^^^^^^^^^^ bad-import: cannot import `notes.txt`: the name of a library ends in `.tlsf`
                                                         ^^^^^^^ bad-import: there is no built-in library `pattern`, only `patterns`; the path of a file stands in double quotes
    "#]].assert_eq(&found.concat());
}

#[test]
fn the_libraries_of_an_ambiguous_name_are_listed_in_the_order_of_the_imports() {
    let mut files = Files::of(&[
        ("small.tlsf", &library("", "k = 1; j = 1;")),
        ("large.tlsf", &library("", "k = 2; m = 2; n = 2;")),
        ("tiny.tlsf", &library("", "k = 3;")),
    ]);
    let imports = "\"small.tlsf\"; \"large.tlsf\"; \"tiny.tlsf\";";
    assert_eq!(
        formulas_with(&mut files, &importer(imports, "", "X[j + m] a")),
        "(X (X (X (a))));\n"
    );
    expect![[r#"
        X[k] a
          ^ ambiguous-name: `k` is ambiguous: `small.tlsf`, `large.tlsf` and `tiny.tlsf` each define it
    "#]]
    .assert_eq(&errors_with(&mut files, &importer(imports, "", "X[k] a")));
}

#[test]
fn imports_nest_64_deep() {
    let codes = |depth: usize| {
        let mut files = Files::of(&[("1.tlsf", &library("", ""))]);
        for level in 2..=depth {
            files
                .write(&format!("{level}.tlsf"), &library(&format!("\"{}.tlsf\";", level - 1), ""));
        }
        let errors = files.analyse(&importer(&format!("\"{depth}.tlsf\";"), "", "a")).errors();
        Vec::from_iter(errors.iter().map(|error| error.code))
    };
    assert_eq!([codes(64), codes(65)], [vec![], vec![Code::LimitExceeded]]);
}

#[test]
fn an_edit_of_a_library_reruns_only_the_items_that_use_it() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let observed = log.clone();
    let db = Database::observed(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            observed.lock().unwrap().push(database_key);
        }
    });
    let (text, mut files) = (importer("\"lib.tlsf\";", "", "f(a); h(b); h(c);"), Files::default());
    let (document, parse) = (files.document(&text), Parse::new(&text, 100));
    let mut host =
        Host::with_database(db, text.into(), parse, Limits::default(), Default::default());
    let mut reruns = |definitions| {
        files.write("lib.tlsf", &library("", definitions));
        host.set_imports(Imports::read(&document, &files));
        let analysis = host.analysis();
        assert_eq!(analysis.errors(), []);
        let name = |key: salsa::DatabaseKeyIndex| {
            salsa::Database::ingredient_debug_name(&analysis.db, key.ingredient_index())
        };
        let queries = Vec::from_iter(log.lock().unwrap().drain(..).map(name));
        ["infer", "evaluate"].map(|query| queries.iter().filter(|it| *it == query).count())
    };
    assert!(reruns("f(p) = G p; h(p) = F p;").iter().all(|&count| count > 3));
    assert_eq!(reruns("f(p) = X p; h(p) = F p;"), [1, 1]);
    assert_eq!(reruns("f(p) = X p; h(p) = G p;"), [1, 2]);
    assert_eq!(reruns("// More.\nunused = 1; f(p) = X p; h(p) = G p;"), [1, 0]);
    assert_eq!(reruns("// More.\nrenamed = 1; f(p) = X p; h(p) = G p;"), [1, 0]);
}

#[test]
fn importers_share_the_check_of_a_library_while_its_imports_stay() {
    let mut files = Files::of(&[
        ("base.tlsf", &library("", "k = 1;")),
        ("other.tlsf", &library("", "")),
        ("top.tlsf", &library("\"base.tlsf\";", "unused = k + 1;")),
    ]);
    let mut check = |imports, base: Option<&str>| {
        base.into_iter().for_each(|it| files.write("base.tlsf", &library("", it)));
        let analysis = files.analyse(&importer(imports, "", "a"));
        let errors = Vec::from_iter(analysis.errors().into_iter().map(|error| error.message));
        let (_, top) = analysis.imports().files().find(|it| it.1.name == "top.tlsf").unwrap();
        (errors, top.memo.lock().clone().unwrap())
    };
    let (first, second) = (check("\"top.tlsf\";", None), check("\"top.tlsf\";", None));
    assert!(first.0.is_empty() && Arc::ptr_eq(&first.1, &second.1));
    let expected = ["`top.tlsf` has an error, at top.tlsf:2: unknown name `k`"];
    assert_eq!(check("\"top.tlsf\";", Some("")).0, expected);
    assert_eq!(check("\"other.tlsf\"; \"top.tlsf\";", None).0, expected);
}

#[test]
fn importers_that_ask_at_once_share_one_check() {
    let definitions = String::from_iter((0..500).map(|at| format!("f{at}(p) = G p; ")));
    let mut files = Files::of(&[("lib.tlsf", &library("", &definitions))]);
    let importers = [(); 4].map(|()| files.analyse(&importer("\"lib.tlsf\";", "", "a")));
    let start = &Barrier::new(importers.len());
    let check = |analysis: crate::Analysis| {
        start.wait();
        assert_eq!(analysis.errors(), []);
        analysis.imports().files().next().unwrap().1.memo.lock().clone().unwrap()
    };
    let checks = std::thread::scope(|scope| {
        importers.map(|it| scope.spawn(move || check(it))).map(|it| it.join().unwrap())
    });
    assert!(checks.iter().all(|it| Arc::ptr_eq(it, &checks[0])));
}

#[test]
fn after_edits_of_libraries_the_answers_are_those_of_a_fresh_database() {
    let text = importer("\"one.tlsf\"; \"two.tlsf\";", "", "f(a); X[k] b;");
    let mut files = Files::default();
    let document = files.document(&text);
    let mut host = Host::of_file(&document, &files);
    let versions = [
        ("one.tlsf", "", "f(p) = G p;"),
        ("two.tlsf", "", "k = 1;"),
        ("one.tlsf", "", "f(p) = G p; k = 2;"),
        ("two.tlsf", "patterns;", "j = 1;"),
        ("one.tlsf", "\"two.tlsf\"; patterns;", "f(p) = never(p); k = j + 2;"),
        ("two.tlsf", "\"one.tlsf\";", "j = 1;"),
        ("two.tlsf", "", "j = 4; broken("),
        ("two.tlsf", "", "j = 4;"),
        ("one.tlsf", "", "k = 0; f(p) = p U k;"),
        ("one.tlsf", "", "k = 0; f(p) = F p;"),
    ];
    let answers =
        |it: crate::Analysis| (it.diagnostics(), it.expansion().map(|it| it.preview(1 << 16)));
    for (name, imports, definitions) in versions {
        files.write(name, &library(imports, definitions));
        host.set_imports(Imports::read(&document, &files));
        assert_eq!(answers(host.analysis()), answers(files.analyse(&text)), "{definitions}");
    }
}
