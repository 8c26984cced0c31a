//! No answer depends on the layout of the text, not even whether a limit is met.

use proptest::prelude::*;

use crate::eval::evaluate;
use crate::fixture::{file, seeded};
use crate::{Code, Host, Limits};

const DEFINITIONS: &str = "k = X a; f(i, p) = i <= 0 : p otherwise : X f(i - 1, p);";

/// A `#` marks where white space, a comment or nothing may stand.
fn formula() -> impl Strategy<Value = String> {
    let leaves =
        ["a", "b", "k", "r[#n - 1#]", "f(#40,#c#)", "true", "(#x#)", "&&[0 <= i < n] g[i]"];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(6, 40, 2, |inner| {
        let prefix = prop::sample::select(vec!["!", "X ", "G ", "X[!] ", "F[1:2] "]);
        let infix = prop::sample::select(vec!["&&", "||", "->", "U"]);
        prop_oneof![
            (prefix, inner.clone()).prop_map(|(op, operand)| format!("{op}#{operand}")),
            (inner.clone(), infix, inner).prop_map(|(a, op, b)| format!("(#{a} {op} #{b}#)")),
        ]
    })
}

/// The steps of each item, the errors without their places, and the expansion.
fn answers(text: String, limits: Limits) -> (Vec<u64>, Vec<(Code, String)>, Option<String>) {
    let analysis = Host::new(text, limits).into_analysis();
    let errors = analysis.errors().into_iter().map(|error| (error.code, error.message)).collect();
    let formulas = analysis.source.entries.iter().filter(|entry| entry.section.holds_formulas());
    let steps = formulas.map(|entry| evaluate(&analysis.db, entry.item).steps).collect();
    (steps, errors, analysis.expansion().ok().map(|expansion| expansion.text(1 << 24).0))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn spaces_and_comments_change_no_step_and_no_verdict_on_a_limit(
        groups in prop::collection::vec(formula(), 1..4),
        seed: u64,
        steps in prop_oneof![Just(u64::MAX), 100..20_000u64],
        depth in prop_oneof![Just(1000u32), 2..45u32],
    ) {
        // It is long enough for the parser to look for groups that recur.
        let chain: Vec<String> = (0..120).map(|at| format!("(#{}#)", groups[at % groups.len()])).collect();
        let marked = format!("{0}; G (#{0}#)", chain.join(" || "));
        let mut random = fastrand::Rng::with_seed(seed);
        let gaps = ["", " ", "   ", "\n", " /* ) */ "];
        let varied = marked.split('#').flat_map(|piece| [piece, gaps[random.usize(..gaps.len())]]).collect();
        let limits = Limits { steps, depth, ..Limits::default() };
        let [tight, wide, varied] = [marked.replace('#', ""), marked.replace('#', "    "), varied]
            .map(|formulas: String| answers(file(DEFINITIONS, &formulas), limits));
        prop_assert_eq!(&tight, &wide);
        prop_assert_eq!(&tight, &varied);
    }
}
