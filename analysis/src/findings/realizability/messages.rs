//! The wording of cores, of findings about assumptions, and of plays.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node};
use tlsf_ltl::quotation::Quotations;
use tlsf_ltl::specification::{Conjunct, Origin, Overflow, Section, Specification};
use tlsf_ltl::wording::{counted, listed};
use tlsf_solver::queries::Conflict;
use tlsf_solver::queries::explanation::{CoreParts, NarrowedConjunct};
use tlsf_syntax::TextRange;

use super::{BlamedLine, BlamedSet};
use crate::{Code, Diagnostic};

/// A message quotes the other members of a set if they are this few.
pub const MOST_QUOTED: usize = 3;
const MOST_RELATED: usize = 16;
/// A set that is not minimal may be the whole file.
const MOST_WARNINGS_AT_AN_ITEM: usize = 16;
const MOST_WARNINGS: usize = 64;

/// A part has no place of its own in the source, so its quotation must say more.
const PART_WIDTH: usize = 160;
const ELIDED_DEPTH: usize = 4;

const CANNOT_GUARANTEE: &str = "no controller can guarantee";
pub const EVERY_STEP: &str = " in every step";

pub struct Wording<'a> {
    pub specification: &'a Specification,
    main: TextRange,
}

impl Wording<'_> {
    pub fn new(specification: &Specification, main: TextRange) -> Wording<'_> {
        Wording { specification, main }
    }

    pub fn core(
        &self,
        core: &Conflict,
        mealy_would_do: bool,
        overflow: Option<&Overflow>,
    ) -> (BlamedSet, Vec<Diagnostic>) {
        if core.conjuncts.is_empty() {
            let (code, statement) = (Code::Unrealizable, "no controller exists".to_owned());
            let warning = Diagnostic::new(code, self.main, &statement);
            let lines = vec![BlamedLine { item: self.main, claim: String::new(), parts: None }];
            return (
                BlamedSet { code, statement, lines, is_minimal: true, play: None },
                vec![warning],
            );
        }
        self.mark(Code::Unrealizable, core, "cannot be met together with", |claims| {
            let mut message = format!("{CANNOT_GUARANTEE} {claims}");
            if let Some(Overflow { sides: [number, value], bounds, .. }) = overflow {
                let (low, high) = (bounds.start(), bounds.end());
                message += &format!(
                    "; `{number}` overflows: its range {low}..{high} cannot keep up with `{value}`"
                );
            }
            if mealy_would_do {
                message += "; a Mealy machine could, since it sees the inputs of a step before it \
                            sets the outputs";
            }
            message
        })
    }

    pub fn breakable(&self, set: &Conflict) -> (BlamedSet, Vec<Diagnostic>) {
        let Specification { arena, conjuncts, outputs, .. } = self.specification;
        let formulas = set.conjuncts.iter().map(|&at| conjuncts[at].formula);
        let mentioned = names_in(arena, formulas);
        let levers = outputs.iter().filter(|output| mentioned.contains(&output.name));
        let levers = Vec::from_iter(levers.map(|output| format!("`{}`", output.name)));
        let condition = match levers.len() {
            0 => "wherever the controller stops".to_owned(),
            1..=MOST_QUOTED => format!("whatever the controller does with {}", listed(levers)),
            _ => "whatever the controller does".to_owned(),
        };
        self.mark(Code::BreakableAssumptions, set, "cannot be kept together with", |claims| {
            format!(
                "a controller can stop the environment from keeping {claims}, and is then free of \
                 its guarantees; assume only what can be kept {condition}"
            )
        })
    }

    /// Adds to a core and its warnings which parts of their conjuncts are to blame.
    pub fn name_parts(
        &self,
        core: &mut BlamedSet,
        warnings: &mut [Diagnostic],
        mut parts: CoreParts,
    ) {
        parts.specification.source_texts = Default::default();
        let Specification { arena, conjuncts, spellings, .. } = &mut parts.specification;
        for &at in parts.narrowed.iter().flat_map(|narrowed| &narrowed.blamed) {
            // The bits of numbers say nothing about the length of a quotation.
            if !spellings.contains_key(&conjuncts[at].origin.item) {
                conjuncts[at].formula =
                    without_long_premises(arena, conjuncts[at].formula, ELIDED_DEPTH);
            }
        }
        let quotations = Quotations::new(&parts.specification).with_width(PART_WIDTH);
        for NarrowedConjunct { conjunct, parts, blamed } in &parts.narrowed {
            let (origin, claim) = self.claims(&[*conjunct]).remove(0);
            // Its parts would be quoted in other names than its author's.
            if origin.component.is_some() {
                continue;
            }
            let item = origin.item;
            let quotes = quotations.of(&blamed[..blamed.len().min(MOST_QUOTED)]);
            let mut named = Vec::from_iter(quotes.iter().map(|(_, quote)| format!("`{quote}`")));
            if blamed.len() > MOST_QUOTED {
                named.push(format!("{} more", blamed.len() - MOST_QUOTED));
            }
            let remark = format!("of the {parts} parts of this conjunct, blame {}", listed(named));
            let start = format!("{CANNOT_GUARANTEE} {claim}");
            let is_its = |it: &&mut Diagnostic| it.range == item && it.message.starts_with(&start);
            if let Some(warning) = warnings.iter_mut().find(is_its) {
                warning.message += &format!("; {remark}");
            }
            if let Some(line) =
                core.lines.iter_mut().find(|it| it.item == item && it.claim == claim)
            {
                line.parts = Some(remark);
            }
        }
    }

    /// `items` has a conjunct of each.
    pub fn unneeded(&self, items: &[usize], breakable: bool) -> Vec<Diagnostic> {
        let remark = match items.len() {
            _ if breakable => ", perhaps only because a controller can break another",
            1 => "",
            _ => ", as long as the others stay",
        };
        let message = format!("the specification is realizable without this assumption{remark}");
        let item = |&at: &usize| self.specification.conjuncts[at].origin.item;
        items
            .iter()
            .map(|at| Diagnostic::new(Code::UnneededAssumption, item(at), &message))
            .collect()
    }

    /// The origin of each conjunct, and the conjunct with its bindings and when it is owed.
    pub fn claims(&self, conjuncts: &[usize]) -> Vec<(&Origin, String)> {
        let quoted = Quotations::new(self.specification).of(conjuncts).into_iter();
        quoted.map(|(conjunct, quote)| (&conjunct.origin, claim(conjunct, &quote))).collect()
    }

    /// The set, and one warning for each of its members, linked to the others.
    fn mark(
        &self,
        code: Code,
        set: &Conflict,
        link: &str,
        message: impl Fn(&str) -> String,
    ) -> (BlamedSet, Vec<Diagnostic>) {
        let doubt = if set.minimal {
            ""
        } else {
            "; this set may not be minimal, since the budget ran out"
        };
        let mut at_item: FxHashMap<TextRange, usize> = FxHashMap::default();
        let item = |at: usize| self.specification.conjuncts[at].origin.item;
        let mut marked = set.conjuncts.clone();
        marked.sort_by_key(|&at| item(at).start());
        if !set.minimal {
            marked.retain(|&at| {
                let count = at_item.entry(item(at)).or_default();
                *count += 1;
                *count <= MOST_WARNINGS_AT_AN_ITEM
            });
            marked.truncate(MOST_WARNINGS);
        }
        let (members, claims): (Vec<_>, Vec<_>) = self.claims(&marked).into_iter().unzip();
        let unmarked = set.conjuncts.len() - marked.len();
        let warning = |at: usize| {
            let others = || (0..members.len()).filter(move |&other| other != at);
            let company = match members.len() + unmarked - 1 {
                0 => String::new(),
                1..=MOST_QUOTED => {
                    format!(" together with {}", listed(others().map(|other| &claims[other])))
                }
                many => format!(" together with {}", counted(many as u64, "other conjunct")),
            };
            let message = message(&format!("{}{company}", claims[at])) + doubt;
            let relate = |warning: Diagnostic, other: usize| {
                warning.with_related(members[other].item, format!("{link} {}", claims[other]))
            };
            let warning = Diagnostic::at_origin(code, members[at], message);
            others().take(MOST_RELATED).fold(warning, relate)
        };
        let warnings = (0..members.len()).map(warning).collect();
        let subject = match (members.len(), unmarked) {
            (1, 0) => "this".to_owned(),
            (_, 0) => "these together".to_owned(),
            _ => format!("these together with {}", counted(unmarked as u64, "other conjunct")),
        };
        let line =
            |(origin, claim): (&Origin, _)| BlamedLine { item: origin.item, claim, parts: None };
        let lines = members.into_iter().zip(claims).map(line).collect();
        let statement = message(&subject) + doubt;
        (BlamedSet { code, statement, lines, is_minimal: set.minimal, play: None }, warnings)
    }
}

pub fn claim(conjunct: &Conjunct, quote: &str) -> String {
    let mut claim = format!("`{quote}`");
    match conjunct.origin.context().as_str() {
        "" => {}
        context => claim += &format!(" ({context})"),
    }
    if matches!(conjunct.written_section(), Section::Require | Section::Assert) {
        claim += EVERY_STEP;
    }
    claim
}

/// Parts share their premises, which would fill the quotation of each and hide what differs.
fn without_long_premises(arena: &mut Arena, formula: Formula, depth: usize) -> Formula {
    match (arena.node(formula), depth.checked_sub(1)) {
        (Node::Unary(op, operand), Some(depth)) => {
            let operand = without_long_premises(arena, operand, depth);
            arena.unary(op, operand)
        }
        (Node::Binary(Binary::Implies, mut premise, conclusion), Some(depth)) => {
            if arena.printed_size(premise) > PART_WIDTH as u64 {
                let ellipsis = arena.symbol("…");
                premise = arena.atom(ellipsis, None);
            }
            let conclusion = without_long_premises(arena, conclusion, depth);
            arena.binary(Binary::Implies, premise, conclusion)
        }
        _ => formula,
    }
}

/// The signals and buses that occur.
pub fn names_in(arena: &Arena, formulas: impl IntoIterator<Item = Formula>) -> FxHashSet<SmolStr> {
    let name = |part| match arena.node(part) {
        Node::Atom(atom) => Some(arena.name(atom.symbol).clone()),
        _ => None,
    };
    arena.reachable(formulas).into_iter().filter_map(name).collect()
}
