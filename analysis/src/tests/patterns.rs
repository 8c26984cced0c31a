//! Each definition of the library `patterns` accepts one trace and rejects another.

use tlsf_ltl::formula::{Atom, Binary};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::Trace;
use tlsf_syntax::ast;

use crate::files::BUILT_IN;
use crate::fixture::{Files, INFO};
use crate::ide::hover::Paragraph;

/// A call, a trace that it accepts, and one that it rejects. A step lists the signals that are
/// high: `p`, `q`, the start `s`, the stop `e`, and digits for the bits of `d`. The last step repeats.
const CASES: &[[&str; 3]] = &[
    ["never(p)", "q -", "- p -"],
    ["never_before(p, e)", "- ep p", "- p e"],
    ["never_after(p, s)", "p s -", "- sp -"],
    ["never_between(p, s, e)", "p s ep s p", "s e s p e"],
    ["never_after_until(p, s, e)", "p s ep p", "s e s p"],
    ["always(p)", "p", "p - p"],
    ["always_before(p, e)", "p e -", "p - e"],
    ["always_after(p, s)", "- sp p", "- s p"],
    ["always_between(p, s, e)", "- sp e s -", "sp e sp - e"],
    ["always_after_until(p, s, e)", "- sp e -", "sp e sp -"],
    ["eventually(p)", "- p -", "q -"],
    ["eventually_before(p, e)", "- p e", "- ep p"],
    ["eventually_after(p, s)", "- s - p -", "p s -"],
    ["eventually_between(p, s, e)", "s p e s -", "s p e s ep"],
    ["eventually_after_until(p, s, e)", "s p e sp -", "s p e s -"],
    ["leads_to(p, q)", "p - q pq -", "p q p -"],
    ["leads_to_before(p, q, e)", "p q e p -", "p eq q"],
    ["leads_to_after(p, q, s)", "p s -", "s q p -"],
    ["leads_to_between(p, q, s, e)", "s p q e s p -", "s p e q"],
    ["leads_to_after_until(p, q, s, e)", "s p q e p -", "s p q e s p -"],
    ["precedes(p, q)", "- pq q", "- q p"],
    ["precedes_before(p, q, e)", "- eq q", "q p e"],
    ["precedes_after(p, q, s)", "q s p q s q", "p s q p"],
    ["precedes_between(p, q, s, e)", "q s p q e s q", "s p e s q e"],
    ["precedes_after_until(p, q, s, e)", "q s p q e q", "s p e s q"],
    ["rises(p)", "- p", "p p"],
    ["falls(p)", "p -", "- -"],
    ["changes(p)", "p -", "p p -"],
    ["F rose(p)", "- p", "p -"],
    ["F fell(p)", "p -", "- p"],
    ["F changed(p)", "- - p", "p"],
    ["stable(p)", "- - p", "- p"],
    ["stable_bus(d)", "02 02 -", "02 0"],
    ["holds_for(p, 3)", "p p p -", "p p - p"],
    ["within(p, 2)", "- - p -", "- - - p"],
    ["G one_hot(d)", "0 1 2", "0 - 2"],
    ["G at_most_one(d)", "- 0 1 2", "0 02 2"],
    ["transfer(p, q)", "pq -", "p q"],
    ["handshake(p, q)", "p p pq -", "p p q"],
    ["handshake_with_data(p, q, d)", "p0 pq0 pq1 -", "p0 pq1 -"],
];

fn user(guarantee: &str) -> String {
    format!(
        "{INFO} GLOBAL {{ IMPORT {{ patterns; }} }}
        MAIN {{ INPUTS {{ p; q; s; e; d[3]; }} GUARANTEE {{ {guarantee}; }} }}"
    )
}

fn accepts(call: &str, trace: &str) -> bool {
    let Specification { mut arena, conjuncts, .. } =
        Files::default().analyse(&user(call)).specification().unwrap();
    let mut atom = |signal: char| match signal.to_digit(10) {
        Some(bit) => Atom::new(arena.symbol("d"), Some(bit)),
        None => Atom::new(arena.symbol(&signal.to_string()), None),
    };
    let step = |step: &str| step.trim_matches('-').chars().map(&mut atom).collect();
    let steps = Vec::from_iter(trace.split(' ').map(step));
    let formula = arena.fold(Binary::And, conjuncts.iter().map(|conjunct| conjunct.formula));
    Trace { loop_start: Some(steps.len() - 1), steps }.satisfies(&arena, formula)
}

#[test]
fn each_pattern_accepts_and_rejects() {
    for [call, good, bad] in CASES {
        assert_eq!((accepts(call, good), accepts(call, bad)), (true, false), "{call}");
    }
}

#[test]
fn each_pattern_has_a_case_and_a_comment_that_hover_shows() {
    let items = BUILT_IN[0].parse().file().sections().flat_map(ast::SectionNode::items);
    let names = items.map(|item| item.name().unwrap().text()).filter(|it| !it.starts_with('_'));
    let names = Vec::from_iter(names);
    assert_eq!(names.len(), CASES.len());
    for (name, [call, ..]) in names.into_iter().zip(CASES) {
        let text = user(call);
        let offset = text.find(&format!(" {name}(")).expect(name) as u32 + 1;
        let hover = Files::default().analyse(&text).hover(offset.into()).unwrap();
        let is_comment = |it: &&Paragraph| matches!(it, Paragraph::Comment(_));
        // The second says where it is from.
        assert_eq!(hover.paragraphs.iter().filter(is_comment).count(), 2, "{name}");
    }
}
