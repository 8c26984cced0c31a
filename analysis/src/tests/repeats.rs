//! Groups that repeat are handled once. That must change no answer.

use crate::fixture::{analyse, expanded, file};

const GROUPS: [&str; 5] = [
    "(a && !b && X[!] (c || r[n - 1]) && G (x U y) && 2 IN {0, 2 .. 4} #)",
    "((a && !b && X (c || r[n - 1]) && G (x U y) && !!!!!!!!!!!!a #) -> d())",
    "(((((((((((((((((((((((((((((( a #))))))))))))))))))))))))))))))",
    "(F[0:2] a || &&[0 <= i < n] (r[i] && r[i] && r[i] && r[i] && r[i] && g[i] #))",
    "X[(1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 - 12 # /* ) */)] b",
];

/// A file of repeated groups, and the same with comments that make each group distinct.
fn twins() -> [String; 2] {
    [0, 1].map(|step| {
        let group = |index: usize| {
            GROUPS[index * index / 3 % 5].replace('#', &format!("/*{:04}*/", index * step))
                + [" && ", " || ", " -> "][index % 7 % 3]
        };
        let formula: String = (0..300).map(group).collect();
        file("d() = c;", &format!("{formula} a; G ({formula} b)"))
    })
}

fn assert_same_answers(texts: [String; 2]) {
    let [same, distinct] = texts.map(|text| analyse(&text));
    assert_eq!(same.diagnostics(), distinct.diagnostics());
    for (offset, _) in same.text().match_indices("U y").step_by(61) {
        let offset = (offset as u32).into();
        assert_eq!(same.hover(offset), distinct.hover(offset));
    }
}

#[test]
fn they_expand_alike() {
    let [same, distinct] = twins();
    assert_eq!(expanded(&same), expanded(&distinct));
}

#[test]
fn a_mistake_in_each_is_reported_in_each() {
    for mistake in ["nope", "r[9]", "!n", "b & b", "b &&", "X!b", "b U b"] {
        assert_same_answers(twins().map(|text| text.replace("!b", mistake)));
    }
}

#[test]
fn a_mistake_anywhere_is_reported_alike() {
    let (mut random, twins) = (fastrand::Rng::with_seed(1), twins());
    let spaces: Vec<_> = twins[0].match_indices(' ').map(|(offset, _)| offset).collect();
    for typed in [" & ", " nope ", "(", ")", " && ", " X!", " U ", " 1 +", ";", "[", "|"].repeat(3)
    {
        let offset = spaces[random.usize(spaces.len() / 10..spaces.len())];
        assert_same_answers(
            twins.each_ref().map(|text| [&text[..offset], typed, &text[offset..]].concat()),
        );
    }
}

#[test]
fn a_group_may_have_another_type_each_time() {
    let empty = format!("({}{{}})", "{} (+) ".repeat(10));
    let formula = format!("1 IN {empty} || a IN {empty}");
    assert_eq!(analyse(&file("", &formula)).errors(), []);
}
