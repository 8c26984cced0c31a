//! What a specification means: its semantics, and its sections put together.

use crate::specification::Section;
use rustc_hash::FxHashSet;

use crate::component::join_lines;
use crate::formula::traversal::{conjuncts, rewrite};
use crate::formula::{Arena, Binary, Formula, Node, Unary};
use crate::horizon::Reaches;
use crate::objection::Ground;
use crate::objection::Objection;
use crate::specification::{Conjunct, Machine, Origin, Semantics, Specification, Variant};
use crate::transform::negate;

/// Moves the initial conditions and safety assumptions of a strict TLSF 1.0 file, which has no
/// sections for them, to INITIALLY, PRESET and REQUIRE. Any other file stays as it is.
pub fn split_strict_1_0(spec: &mut Specification) {
    if spec.info.semantics.variant != Variant::Strict || !spec.only_1_0_sections {
        return;
    }
    spec.only_1_0_sections = false;
    let mut reaches = Reaches::new(spec);
    for conjunct in spec.conjuncts.iter_mut().filter(|it| it.origin.component.is_none()) {
        let reach = reaches.of(&spec.arena, conjunct.formula);
        match (conjunct.section, spec.arena.node(conjunct.formula)) {
            (Section::Assume, _) if reach.is_input_state() => conjunct.section = Section::Initially,
            (Section::Assume, Node::Unary(Unary::Globally, step))
                if reaches.of(&spec.arena, step).is_step() =>
            {
                conjunct.section = Section::Require;
                conjunct.formula = step;
            }
            (Section::Guarantee, _) if reach.is_state() => conjunct.section = Section::Preset,
            _ => {}
        }
    }
    restore_lines(spec);
}

/// Rewrites the specification so that it poses the same problem under other semantics.
pub fn convert_semantics(spec: &mut Specification, to: Semantics) -> Result<(), Objection> {
    split_strict_1_0(spec);
    let from = spec.info.semantics;
    if (from.variant == Variant::Finite) != (to.variant == Variant::Finite) {
        let message = format!(
            "cannot convert from {from} to {to}: one is about finite traces and the other about \
             infinite ones"
        );
        return Err(Objection::new(Ground::CannotConvert, message).at_semantics());
    }
    match (from.variant, to.variant) {
        (Variant::Strict, Variant::Standard) => make_standard(spec),
        (Variant::Standard, Variant::Strict) => make_strict(spec),
        _ => {}
    }
    if from.machine != to.machine {
        if to.variant == Variant::Finite {
            add_last_step(spec);
        }
        let delayed = if to.machine == Machine::Mealy { &spec.inputs } else { &spec.outputs };
        let delayed: FxHashSet<_> =
            delayed.iter().map(|signal| spec.arena.symbol(&signal.name)).collect();
        map_formulas(spec, |arena, roots| {
            rewrite(arena, roots, |arena, node| match node {
                Node::Atom(atom) if delayed.contains(&atom.symbol) => {
                    let signal = arena.intern(node);
                    Some(arena.unary(Unary::Next, signal))
                }
                _ => None,
            })
        });
    }
    spec.info.semantics = to;
    Ok(())
}

/// Converts the specification for its TARGET, and gives it as one formula with that machine.
pub fn target_formula(spec: &mut Specification) -> Result<(Formula, Machine), Objection> {
    let machine = spec.info.target;
    convert_semantics(spec, Semantics { machine, ..spec.info.semantics })?;
    Ok((Sections::of(spec).whole(&mut spec.arena), machine))
}

/// Makes a finite specification one about traces that are a step longer, which gives delayed signals
/// room for their last values. Each future operator is relativised to the steps before the new one,
/// as in the reduction of LTLf to LTL by De Giacomo and Vardi.
///
/// PRESET gains `X[!] true`, which has no origin: a trace of the new step alone stands for none.
fn add_last_step(spec: &mut Specification) {
    let alive = spec.arena.unary(Unary::StrongNext, Formula::TRUE);
    map_formulas(spec, |arena, roots| relativize(arena, roots, alive));
    for conjunct in &mut spec.conjuncts {
        // INITIALLY must not fail on the new step alone, since that would excuse PRESET.
        if matches!(conjunct.section, Section::Initially | Section::Require | Section::Assert) {
            conjunct.formula = spec.arena.binary(Binary::Implies, alive, conjunct.formula);
        }
    }
    let origin = Origin::default();
    spec.conjuncts.insert(0, Conjunct { section: Section::Preset, formula: alive, origin });
    restore_lines(spec);
}

/// Confines each future operator to the first steps, in which `alive` holds. A step without it must
/// follow them.
pub fn relativize(arena: &mut Arena, roots: &mut [Formula], alive: Formula) {
    let and_alive = |arena: &mut Arena, formula| arena.binary(Binary::And, alive, formula);
    let if_alive = |arena: &mut Arena, formula| arena.binary(Binary::Implies, alive, formula);
    rewrite(arena, roots, |arena, node| {
        let relativised = match node {
            Node::Unary(op @ (Unary::StrongNext | Unary::Finally), operand) => {
                Node::Unary(op, and_alive(arena, operand))
            }
            Node::Unary(op @ (Unary::Next | Unary::Globally), operand) => {
                Node::Unary(op, if_alive(arena, operand))
            }
            Node::Binary(Binary::Until, left, right) => {
                Node::Binary(Binary::Until, left, and_alive(arena, right))
            }
            Node::Binary(Binary::Release, left, right) => {
                Node::Binary(Binary::Release, left, if_alive(arena, right))
            }
            // That step always comes, and ends the wait.
            Node::Binary(Binary::WeakUntil, left, right) => {
                Node::Binary(Binary::Until, left, if_alive(arena, right))
            }
            _ => return None,
        };
        Some(arena.intern(relativised))
    });
}

/// `ASSERT W !REQUIRE` holds whatever is assumed, as PRESET does.
fn make_standard(spec: &mut Specification) {
    let Some(first) = spec.section(Section::Assert).next().cloned() else { return };
    let [asserted, required] = [Section::Assert, Section::Require].map(|section| {
        let formulas = formulas(spec, section);
        spec.arena.fold(Binary::And, formulas)
    });
    let formula = match negate(&mut spec.arena, required, false) {
        Formula::FALSE => always(&mut spec.arena, asserted),
        broken => spec.arena.binary(Binary::WeakUntil, asserted, broken),
    };
    spec.conjuncts.retain(|conjunct| conjunct.section != Section::Assert);
    spec.conjuncts.insert(0, Conjunct { section: Section::Preset, formula, ..first });
    restore_lines(spec);
}

/// The two semantics differ only in how they read ASSERT.
fn make_strict(spec: &mut Specification) {
    spec.only_1_0_sections = false;
    for conjunct in &mut spec.conjuncts {
        if conjunct.section == Section::Assert {
            conjunct.section = Section::Guarantee;
            conjunct.formula = always(&mut spec.arena, conjunct.formula);
        }
    }
}

/// Lets `change` replace the formulas of all conjuncts at once, so that they stay shared.
pub fn map_formulas<T>(
    spec: &mut Specification,
    change: impl FnOnce(&mut Arena, &mut [Formula]) -> T,
) -> T {
    let mut roots: Vec<_> = spec.conjuncts.iter().map(|conjunct| conjunct.formula).collect();
    let result = change(&mut spec.arena, &mut roots);
    for (conjunct, root) in spec.conjuncts.iter_mut().zip(roots) {
        conjunct.formula = root;
    }
    restore_lines(spec);
    result
}

/// Makes each conjunct a line of basic TLSF again, in its order.
fn restore_lines(spec: &mut Specification) {
    for conjunct in std::mem::take(&mut spec.conjuncts) {
        let lines = conjuncts(&spec.arena, conjunct.formula);
        spec.conjuncts.extend(lines.map(|formula| Conjunct { formula, ..conjunct.clone() }));
    }
    spec.conjuncts.sort_by_key(|conjunct| conjunct.section);
}

pub fn formulas(spec: &Specification, section: Section) -> Vec<Formula> {
    spec.section(section).map(|conjunct| conjunct.formula).collect()
}

pub fn always(arena: &mut Arena, formula: Formula) -> Formula {
    match arena.node(formula) {
        Node::Constant(_) | Node::Unary(Unary::Globally, _) => formula,
        _ => arena.unary(Unary::Globally, formula),
    }
}

/// The sections of a specification, read with standard semantics:
/// `INITIALLY -> (PRESET && ((G REQUIRE && ASSUME) -> (G ASSERT && GUARANTEE)))`.
pub struct Sections {
    initially: Vec<Formula>,
    preset: Vec<Formula>,
    require: Vec<Formula>,
    assume: Vec<Formula>,
    assert: Vec<Formula>,
    guarantee: Vec<Formula>,
    finite: bool,
    was_strict: bool,
}

/// A specification as `assumptions -> (invariants && guarantees && preset)`.
pub struct Contract {
    pub assumptions: Vec<Formula>,
    /// Each still needs its `G`.
    pub invariants: Vec<Formula>,
    pub guarantees: Vec<Formula>,
    pub preset: Vec<Formula>,
}

impl Sections {
    /// Leaves `spec` as it is, but for new formulas in its arena. A strict 1.0 file must have been
    /// split.
    pub fn of(spec: &mut Specification) -> Sections {
        let variant = spec.info.semantics.variant;
        let was_strict = variant == Variant::Strict;
        let strict_lines = was_strict.then(|| spec.conjuncts.clone());
        if was_strict {
            make_standard(spec);
        }
        let [initially, preset, require, assume, assert, mut guarantee] =
            Section::ALL.map(|section| formulas(spec, section));
        if spec.section(Section::Guarantee).any(|it| it.origin.component.is_some()) {
            let lines = Vec::from_iter(spec.section(Section::Guarantee).cloned());
            guarantee = join_lines(&mut spec.arena, &lines).iter().map(|it| it.formula).collect();
        }
        if let Some(lines) = strict_lines {
            spec.conjuncts = lines;
        }
        let finite = variant == Variant::Finite;
        Sections { initially, preset, require, assume, assert, guarantee, finite, was_strict }
    }

    pub fn whole(&self, arena: &mut Arena) -> Formula {
        let promised = side(arena, &self.assert, &self.guarantee);
        self.frame(arena)(arena, promised)
    }

    /// A formula for each invariant and guarantee. Their conjunction is the whole.
    pub fn decomposed(&self, arena: &mut Arena) -> Vec<Formula> {
        let mut promises: Vec<_> =
            self.assert.iter().map(|&step| arena.unary(Unary::Globally, step)).collect();
        promises.extend(&self.guarantee);
        if promises.is_empty() {
            promises.push(Formula::TRUE);
        }
        let frame = self.frame(arena);
        promises.into_iter().map(|promise| frame(arena, promise)).collect()
    }

    /// Puts a promise in the place of `G ASSERT && GUARANTEE`.
    fn frame(&self, arena: &mut Arena) -> impl Fn(&mut Arena, Formula) -> Formula + use<> {
        let initially = arena.fold(Binary::And, self.initially.iter().copied());
        let preset = arena.fold(Binary::And, self.preset.iter().copied());
        let assumed = side(arena, &self.require, &self.assume);
        move |arena, promised| {
            let owed = match (preset, implies(arena, assumed, promised)) {
                (Formula::TRUE, only) | (only, Formula::TRUE) => only,
                (_, Formula::FALSE) => Formula::FALSE,
                (_, conditional) => arena.binary(Binary::And, preset, conditional),
            };
            implies(arena, initially, owed)
        }
    }

    /// PRESET is owed even if REQUIRE or ASSUME fails. So these count as kept wherever PRESET is
    /// broken, which leaves a system that breaks it no excuse.
    pub fn contract(self, arena: &mut Arena) -> Contract {
        let mut later: Vec<_> = self.require.iter().map(|&step| always(arena, step)).collect();
        later.extend(self.assume);
        if !self.preset.is_empty() {
            // Here PRESET holds every invariant: too much to repeat for each assumption.
            if self.was_strict && !later.is_empty() {
                later = vec![arena.fold(Binary::And, later)];
            }
            let preset = arena.fold(Binary::And, self.preset.iter().copied());
            let broken = negate(arena, preset, self.finite);
            for assumption in &mut later {
                *assumption = arena.binary(Binary::Or, broken, *assumption);
            }
        }
        Contract {
            assumptions: [self.initially, later].concat(),
            invariants: self.assert,
            guarantees: self.guarantee,
            preset: self.preset,
        }
    }
}

/// `G steps && runs`.
pub(crate) fn side(arena: &mut Arena, steps: &[Formula], runs: &[Formula]) -> Formula {
    let step = arena.fold(Binary::And, steps.iter().copied());
    let invariant = (!steps.is_empty()).then(|| arena.unary(Unary::Globally, step));
    arena.fold(Binary::And, invariant.into_iter().chain(runs.iter().copied()))
}

pub(crate) fn implies(arena: &mut Arena, premise: Formula, conclusion: Formula) -> Formula {
    match (premise, conclusion) {
        (Formula::FALSE, _) | (_, Formula::TRUE) => Formula::TRUE,
        (Formula::TRUE, _) => conclusion,
        (_, Formula::FALSE) => arena.unary(Unary::Not, premise),
        _ => arena.binary(Binary::Implies, premise, conclusion),
    }
}
