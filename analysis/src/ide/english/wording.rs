//! The words for each operator.

use tlsf_syntax::Op;

/// What `X` and the windows ahead make of a trace that ends too soon.
#[derive(Clone, Copy)]
pub enum End {
    Never,
    Excuses,
    Fails,
}

impl End {
    pub fn of(strong: bool, finite: bool, endless: bool) -> End {
        match (strong, finite) {
            (true, _) if !endless => End::Fails,
            (false, true) => End::Excuses,
            _ => End::Never,
        }
    }
}

/// What follows "holds", for a temporal prefix operator with these quoted bounds.
pub fn timing(op: Op, bounds: &[String], end: End) -> Option<String> {
    let words = match (op, bounds) {
        (Op::Next, []) => "in the next step".to_owned(),
        (Op::Next, [steps]) => format!("{steps} steps later"),
        (Op::Finally, []) => "then or later".to_owned(),
        (Op::Finally, [from, to]) => format!("at least once from {from} to {to} steps later"),
        (Op::Globally, []) => "then and in every later step".to_owned(),
        (Op::Globally, [from, to]) => format!("throughout from {from} to {to} steps later"),
        (Op::Previous, []) => "in the step before".to_owned(),
        (Op::Previous, [steps]) => format!("{steps} steps earlier"),
        (Op::Once, []) => "then or earlier".to_owned(),
        (Op::Once, [from, to]) => format!("at least once from {from} to {to} steps earlier"),
        (Op::Historically, []) => "then and in every earlier step".to_owned(),
        (Op::Historically, [from, to]) => format!("throughout from {from} to {to} steps earlier"),
        _ => return None,
    };
    let caveat = match (op, bounds, end) {
        (Op::Previous, ..) => " (there must be such a step)",
        (Op::Historically, [_, _], _) => " (there must be such steps)",
        (Op::Next, _, End::Excuses) | (Op::Finally, [_, _], End::Excuses) => {
            " (or the trace ends too soon)"
        }
        (Op::Globally, [_, _], End::Excuses) => " (as far as the trace goes)",
        (Op::Next, _, End::Fails) | (Op::Finally | Op::Globally, [_, _], End::Fails) => {
            " (the trace must last that long)"
        }
        _ => "",
    };
    Some(words + caveat)
}

/// For an infix operator other than `&&` and `||`. The operands are clauses such as "`a` holds".
pub fn relation(op: Op, left: &str, right: &str) -> Option<String> {
    Some(match op {
        Op::Implies => format!("if {left}, {right}"),
        Op::Equivalent => format!("{left} if and only if {right}"),
        Op::Until => format!("{left} until {right}, which must happen"),
        Op::WeakUntil => format!("{left} until {right}, or for ever"),
        Op::Release => format!("{right} up to and including the step in which {left}, or for ever"),
        Op::Since => format!(
            "{left} in all steps after the last in which {right}, up to then (there must be such a last step)"
        ),
        Op::Triggered => {
            format!("{right} from the last step in which {left}, or from the start, up to then")
        }
        _ => return None,
    })
}

/// `a, b and c`, or the same with "or".
pub fn joined(members: &[String], op: Op) -> String {
    let Some((last, others)) = members.split_last() else { return String::new() };
    format!("{} {} {last}", others.join(", "), if op == Op::And { "and" } else { "or" })
}
