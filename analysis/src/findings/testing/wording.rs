//! The wording of failed scenarios, of findings, and of what is left open.

use tlsf_ltl::quotation::Quotations;
use tlsf_ltl::specification::{Conjunct, Signal, Specification};
use tlsf_ltl::wording::{counted, excerpt, listed};
use tlsf_solver::queries::Conflict;
use tlsf_solver::queries::testing::{Cause, Fault, SanityCheck, UpdateCase};

use super::{Remark, Scenario};
use crate::findings::contradictions::{NOT_MINIMAL, claim};
use crate::source_texts::one_line;
use crate::{Analysis, Code, Diagnostic};

/// A message quotes lines and names outputs if they are this few.
const MOST_QUOTED: usize = 3;
const MOST_RELATED: usize = 16;

pub struct TestWording<'a> {
    pub analysis: &'a Analysis,
    pub specification: &'a Specification,
}

impl TestWording<'_> {
    pub fn failed_scenario(&self, scenario: &Scenario, fault: Fault) -> Remark {
        let (reason, caption) = match &fault.cause {
            Cause::NoTrace => ("the specification has no trace at all".to_owned(), ""),
            Cause::NoController => ("the specification has no controller".to_owned(), ""),
            Cause::RuledOut(lines) => (format!("it {}", self.ruled_out(lines)), ""),
            Cause::Avoided { keeps_assumptions: true } => (
                "a controller can avoid it; add a guarantee that says when it must happen"
                    .to_owned(),
                "A play of a controller that avoids it.",
            ),
            Cause::Avoided { keeps_assumptions: false } => (
                "a controller can avoid it by breaking the assumptions".to_owned(),
                "A play of a controller that breaks the assumptions.",
            ),
            _ => (
                "the specification allows it; add a guarantee or an assumption that rules it out"
                    .to_owned(),
                "A trace that meets the assumptions, the guarantees and the scenario.",
            ),
        };
        let message = format!("{} fails: {reason}", scenario.label());
        self.remark(Diagnostic::new(Code::ScenarioFailed, scenario.range, message), caption, fault)
    }

    pub fn finding(&self, check: &SanityCheck, fault: Fault) -> Remark {
        let Specification { conjuncts, outputs, .. } = self.specification;
        let witness = fault.witness.as_ref().and_then(|it| it.as_ref().ok());
        let step = witness.map_or(0, |witness| witness.step);
        let (diagnostic, caption) = match (check, &fault.cause) {
            (&SanityCheck::Vacuous { conjunct, .. }, Cause::RuledOut(lines)) => {
                let item = conjuncts[conjunct].origin.item;
                let premise = self.analysis.rule_at(item).map_or(String::new(), |rule| {
                    format!(" `{}`", excerpt(&one_line(rule.premise.without_parentheses().node())))
                });
                let message = format!(
                    "this guarantees nothing: its condition{premise} {}; correct the condition, or \
                     what rules it out",
                    self.ruled_out(lines)
                );
                let caption = "As in every trace, the condition holds in no step of this one.";
                (Diagnostic::new(Code::VacuousGuarantee, item, message), caption.to_owned())
            }
            (&SanityCheck::Unreachable { output, value, .. }, Cause::RuledOut(lines)) => {
                let Signal { name, values, range, .. } = &outputs[output];
                let value = &values[value].name;
                let message = format!(
                    "`{name}` is never `{value}`: that {}; add the step that leads to `{value}`, or \
                     remove the value",
                    self.ruled_out(lines)
                );
                let caption =
                    format!("As in every trace, `{name}` is `{value}` in no step of this one.");
                (Diagnostic::new(Code::UnreachableValue, *range, message), caption)
            }
            (&SanityCheck::Stuck { output, bit, .. }, Cause::Held(value)) => {
                stuck(&outputs[output], bit, value, step)
            }
            (SanityCheck::MissingCase { output, cases, .. }, &Cause::Gap { jumps, can_stay }) => {
                let name = &outputs[*output].name;
                let fate = if jumps { format!(", and `{name}` changes") } else { String::new() };
                let caption = format!("No case applies in step {step}{fate}.");
                (self.missing_case(name, cases, can_stay), caption)
            }
            (_, Cause::Cornered(broken)) => self.cornered(*broken, step),
            _ => unreachable!("each check has its own causes"),
        };
        self.remark(diagnostic, &caption, fault)
    }

    /// What tells a finding from others of its kind at the same place.
    pub fn subject(&self, check: &SanityCheck) -> String {
        let outputs = &self.specification.outputs;
        match *check {
            SanityCheck::Unreachable { output, value, .. } => {
                format!("`{} == {}`", outputs[output].name, outputs[output].values[value].name)
            }
            SanityCheck::Stuck { output, bit } => format!("`{}`", part_name(&outputs[output], bit)),
            SanityCheck::MissingCase { output, .. } => format!("`{}`", outputs[output].name),
            _ => String::new(),
        }
    }

    fn missing_case(&self, name: &str, cases: &[UpdateCase], can_stay: bool) -> Diagnostic {
        let item = |case: &UpdateCase| self.specification.conjuncts[case.conjunct].origin.item;
        let first = cases.iter().find(|case| case.is_recurrence).map(item).unwrap_or_default();
        let advice = match can_stay {
            true => format!("add that case, such as `next({name}) == {name}`"),
            false => format!("add that case, in which `{name}` cannot just keep its value"),
        };
        let message = format!(
            "in some steps, none of the items that update `{name}` applies, so they leave its next \
             value open; {advice}"
        );
        let mut others = Vec::from_iter(cases.iter().map(item).filter(|&other| other != first));
        others.dedup();
        let relate = |warning: Diagnostic, other| warning.with_related(other, "another case");
        let warning = Diagnostic::new(Code::MissingCase, first, message);
        let mut warning = others.into_iter().take(MOST_RELATED).fold(warning, relate);
        if can_stay {
            warning.fixes.extend(self.analysis.missing_case_fix(self.specification, name, cases));
        }
        warning
    }

    fn cornered(&self, broken: Option<usize>, step: usize) -> (Diagnostic, String) {
        let (place, what) = match self.claims(broken.as_slice()).pop() {
            Some((conjunct, claim)) => (conjunct.origin.item, claim),
            None => (self.analysis.main_keyword(), "the assumptions".to_owned()),
        };
        let message = format!(
            "once a play is under way, a controller can stop the environment from keeping {what}, \
             and is then free of its guarantees; assume only what the environment can keep \
             whatever the controller does, or make the assumption depend on what the controller owes"
        );
        let caption = format!(
            "From step {step} on, the controller leaves the environment no way to keep its \
             assumptions. In this play, it fails to keep {what}."
        );
        (Diagnostic::new(Code::BreakableLater, place, message), caption)
    }

    fn remark(&self, mut diagnostic: Diagnostic, caption: &str, fault: Fault) -> Remark {
        if let Cause::RuledOut(lines) = &fault.cause {
            let shown = &lines.conjuncts[..lines.conjuncts.len().min(MOST_RELATED)];
            for (conjunct, claim) in self.claims(shown) {
                diagnostic =
                    diagnostic.with_related(conjunct.origin.item, format!("ruled out by {claim}"));
            }
        }
        let (caption, diagram) = match fault.witness {
            Some(Ok(witness)) => (caption.to_owned(), Some(witness.diagram)),
            Some(Err(halt)) => (format!("No trace is shown: {halt}."), None),
            None => (String::new(), None),
        };
        Remark { diagnostic, caption, diagram }
    }

    /// Each conjunct with its bindings, and when it is owed.
    fn claims(&self, conjuncts: &[usize]) -> Vec<(&Conjunct, String)> {
        let quoted = Quotations::new(self.specification).of(conjuncts).into_iter();
        quoted.map(|member| (member.0, claim(&member))).collect()
    }

    /// The predicate of a sentence.
    fn ruled_out(&self, lines: &Conflict) -> String {
        if lines.conjuncts.is_empty() {
            return "holds on no trace at all".to_owned();
        }
        let claims = self.claims(&lines.conjuncts[..lines.conjuncts.len().min(MOST_RELATED)]);
        let quoted = match lines.conjuncts.len() {
            ..=MOST_RELATED if claims.len() <= MOST_QUOTED => listed(claims.iter().map(|it| &it.1)),
            ..=MOST_RELATED => counted(claims.len() as u64, "conjunct"),
            many => counted(many as u64, "conjunct"),
        };
        let caveat = if lines.minimal { String::new() } else { format!(" ({NOT_MINIMAL})") };
        format!("is ruled out by {quoted}{caveat}")
    }

    /// A clause for each kind of finding among the checks.
    pub fn open_checks<'q>(&self, open: impl Iterator<Item = &'q SanityCheck>) -> Vec<String> {
        let outputs = &self.specification.outputs;
        let (mut items, mut is_breakable) = (0, false);
        let [mut enums, mut held, mut updated] = [const { Vec::new() }; 3];
        for check in open {
            match *check {
                SanityCheck::Allow(_) | SanityCheck::Forbid(_) | SanityCheck::Cover(_) => {}
                SanityCheck::Vacuous { .. } => items += 1,
                SanityCheck::Unreachable { output, .. } => enums.push((output, None)),
                SanityCheck::Stuck { output, bit, .. } => held.push((output, bit)),
                SanityCheck::MissingCase { output, .. } => updated.push((output, None)),
                SanityCheck::BreakableLater => is_breakable = true,
            }
        }
        let mut clauses = Vec::new();
        if items > 0 {
            clauses.push(format!("the condition of {} ever holds", counted(items, "guarantee")));
        }
        for (mut subjects, before, after) in [
            (enums, "each value of ", " is reachable"),
            (held, "a controller may hold ", " at one value"),
            (updated, "a case is missing for ", ""),
        ] {
            subjects.dedup();
            let name =
                |&(output, bit): &(usize, _)| format!("`{}`", part_name(&outputs[output], bit));
            let mut names = Vec::from_iter(subjects.iter().take(MOST_QUOTED).map(name));
            if subjects.len() > MOST_QUOTED {
                names.push(counted((subjects.len() - MOST_QUOTED) as u64, "other output"));
            }
            if !names.is_empty() {
                clauses.push(format!("{before}{}{after}", listed(names)));
            }
        }
        if is_breakable {
            clauses
                .push("a controller can break the assumptions once a play is under way".to_owned());
        }
        clauses
    }
}

fn part_name(output: &Signal, bit: Option<u32>) -> String {
    bit.map_or(output.name.to_string(), |bit| format!("{}[{bit}]", output.name))
}

/// `bits` are those of the value that is held.
fn stuck(output: &Signal, bit: Option<u32>, bits: &[bool], step: usize) -> (Diagnostic, String) {
    let name = part_name(output, bit);
    let named = output.value_of(bits).map(|value| value.name.to_string());
    let (value, change) = match named.or(output.number_of(bits).map(|it| it.to_string())) {
        Some(value) => (format!("at `{value}`"), format!("({name} != {value})")),
        None if bits == [true] => ("high".to_owned(), format!("!{name}")),
        None => ("low".to_owned(), name.clone()),
    };
    let message = format!(
        "a controller may hold `{name}` {value} for ever, whatever the inputs; add a guarantee that \
         says when it must change, such as `G (... -> F {change})`"
    );
    let caption =
        format!("In this play of such a controller, `{name}` stays {value} from step {step} on.");
    (Diagnostic::new(Code::StuckOutput, output.range, message), caption)
}
