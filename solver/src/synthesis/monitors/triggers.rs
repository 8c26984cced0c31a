//! Requests that share an obligation share its monitor: `G (a -> p) && G (b -> p)` is
//! `G (a || b -> p)`.

use super::normal_form::split;
use super::terms::{Shape, Term, Terms};
use crate::circuit::netlist::Wire;
use crate::collections::FxIndexMap;

/// Terms whose conjunction holds in this step of a play exactly if that of the parts does.
pub fn merged(terms: &mut Terms, parts: &[Term], step: u32) -> Vec<Term> {
    let mut pieces = Vec::new();
    for &part in parts {
        match terms.under_globally(part) {
            Some(body) if !terms.traits(body).is_bounded() => pieces.extend(split(terms, part)),
            _ => pieces.push(part),
        }
    }
    let (mut kept, mut once) = (Vec::new(), Vec::new());
    // For each obligation, its place in `kept` and the steps in which it arises.
    let mut requests = FxIndexMap::<Term, (usize, Wire)>::default();
    for piece in pieces {
        let Some((trigger, owed)) = terms.under_globally(piece).and_then(|it| request(terms, it))
        else {
            once.extend(request(terms, piece).map(|request| (kept.len(), request)));
            kept.push(piece);
            continue;
        };
        let (at, any) = requests.entry(owed).or_insert((kept.len(), Wire::FALSE));
        *any = terms.netlist.or(*any, trigger);
        kept.extend((*at == kept.len()).then_some(piece));
    }
    for (at, (trigger, owed)) in once {
        if let Some((_, any)) = requests.get_mut(&owed) {
            let is_now = terms.is_step(step);
            let trigger = terms.netlist.and(is_now, trigger);
            *any = terms.netlist.or(*any, trigger);
            kept[at] = Term::TRUE;
        }
    }

    for (owed, (at, trigger)) in requests {
        let excuse = terms.atom(!trigger);
        let body = terms.or(excuse, owed);
        kept[at] = terms.globally(body);
    }
    kept.retain(|&it| it != Term::TRUE);
    kept
}

/// The trigger and the obligation of `trigger -> obligation`, if the latter is unbounded.
fn request(terms: &mut Terms, term: Term) -> Option<(Wire, Term)> {
    if terms.traits(term).is_bounded() {
        return None;
    }
    if let Shape::Junction { all: false, parts } = terms.shape(term)
        && let Shape::Atom(excuse) = terms.shape(parts[0])
    {
        return Some((!excuse, terms.junction(false, parts[1..].iter().copied())));
    }
    Some((Wire::TRUE, term))
}
