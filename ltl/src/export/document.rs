//! From a specification to the measured text of a format that holds formulas.

use std::io::{self, Write};

use crate::specification::Section;
use rustc_hash::FxHashSet;

use super::Options;
use super::formats::layouts::{PageContent, PageLayout};
use super::formats::page::{Measure, Page};
use super::formats::readers::Text;
use super::formats::{Recipe, Shape};
use super::names::Names;
use super::print::dialect::ToolDialect;
use super::print::{FormulaPrinter, Style, operator};
use crate::formula::{Arena, Binary, Formula, Node, Unary};
use crate::gr::{Meter, detect_reactivity};
use crate::objection::Ground;
use crate::objection::Objection;
use crate::semantics::{Contract, Sections, always, convert_semantics, formulas};
use crate::specification::{Conjunct, Specification, Variant};
use crate::transform::Transformations;
use crate::transform::{Banned, TransformPlan, next_to_signals};

pub struct FormulaDocument {
    printer: FormulaPrinter,
    content: PageContent,
    layout: PageLayout,
}

impl FormulaDocument {
    pub fn new(
        mut spec: Specification,
        recipe: Recipe,
        options: &Options,
        warnings: &mut Vec<Objection>,
        meter: Meter,
    ) -> Result<FormulaDocument, Objection> {
        let Recipe { shape, dialect, layout } = recipe;
        let rules = &options.format.names;
        let names = Names::new(&mut spec, &options.naming, rules)?;
        let groups = groups(&mut spec, recipe, options, meter)?;
        let finite = spec.is_finite();
        let quote = options.quote && rules.quotable;
        let parentheses = shape.parentheses(options.parentheses);
        let style = Style { dialect, parentheses, quote, finite };

        let subformulas = spec.arena.reachable(groups.iter().flatten().copied());
        let words = operator_words(&spec, &subformulas, style, options)?;
        if !quote {
            let words = if rules.keywords.is_empty() { &[] } else { &words[..] };
            names.check(&spec, options.format.name, rules, words)?;
        }
        let format = options.format.name;
        let text =
            Text { format, spec: &spec, names: &names, subformulas: &subformulas, quoted: quote };
        warnings.extend(options.format.readers.warnings(&text));
        if !dialect.reads(finite) {
            warnings.push(
                Objection::new(Ground::MayBeMisread, other_traces(options, finite)).at_semantics(),
            );
        }
        let printer = FormulaPrinter::new(spec.arena, names, style, &subformulas);
        Ok(FormulaDocument { printer, content: PageContent { info: spec.info, groups }, layout })
    }

    pub fn measure(&self, limit: u64) -> Option<Measure> {
        Page::measure(&self.printer, limit, |page| (self.layout)(&self.content, page))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        Page::write(&self.printer, out, |page| (self.layout)(&self.content, page))
    }
}

/// The formulas of the layout, with the meaning and the operators that the tool expects.
pub(super) fn groups(
    spec: &mut Specification,
    Recipe { shape, dialect, .. }: Recipe,
    options: &Options,
    meter: Meter,
) -> Result<Vec<Vec<Formula>>, Objection> {
    let from = spec.info.semantics;
    let mut plan = TransformPlan::new(
        options.transformations,
        lacking(dialect),
        from.variant == Variant::Finite,
    );
    if shape == Shape::Reactivity {
        return reactivity(spec, options, meter);
    }
    convert_semantics(spec, options.printed_semantics(&spec.info))?;
    let sections = Sections::of(spec);
    let mut groups = match shape {
        Shape::Whole => vec![vec![sections.whole(&mut spec.arena)]],
        Shape::Decomposed => vec![sections.decomposed(&mut spec.arena)],
        Shape::Sections => {
            let mut groups = Section::ALL.map(|section| formulas(spec, section)).to_vec();
            groups.push(vec![sections.whole(&mut spec.arena)]);
            groups
        }
        _ => contract(sections.contract(&mut spec.arena), shape, &mut spec.arena),
    };
    if shape == Shape::CompactContract {
        plan = plan.compacting();
    }
    for_all(&mut groups, |roots| plan.run(&mut spec.arena, roots))?;
    Ok(groups)
}

fn contract(contract: Contract, shape: Shape, arena: &mut Arena) -> Vec<Vec<Formula>> {
    let Contract { assumptions, mut invariants, guarantees, preset } = contract;
    if shape == Shape::GroupedContract && !invariants.is_empty() {
        invariants = vec![arena.fold(Binary::And, invariants)];
    }
    let invariants: Vec<_> = invariants.into_iter().map(|step| always(arena, step)).collect();
    let mut owed = match shape {
        Shape::GroupedContract => [preset, invariants, guarantees].concat(),
        _ => [invariants, guarantees, preset].concat(),
    };
    if owed.is_empty() {
        owed.push(Formula::TRUE);
    }
    vec![assumptions, owed]
}

/// Slugs builds Mealy machines, so TARGET plays no part.
fn reactivity(
    spec: &mut Specification,
    options: &Options,
    meter: Meter,
) -> Result<Vec<Vec<Formula>>, Objection> {
    let mut game =
        detect_reactivity(spec, meter).map_err(|mut objections| objections.swap_remove(0))?;
    if let Some(origin) = &game.second_pair {
        let message = format!(
            "the format {} needs GR(1), and this conjunct puts the specification in GR({})",
            options.format.name,
            game.level()
        );
        return Err(Objection::new(Ground::OutsideFragment, message).in_conjunct(origin));
    }
    let [env_liveness, sys_liveness] = game.pairs.pop().unwrap_or_default();
    let mut groups = vec![
        game.env_init,
        game.sys_init,
        game.env_trans,
        game.sys_trans,
        env_liveness,
        sys_liveness,
    ];
    // The other transformations are about operators that a game does not have.
    let wanted = options.transformations;
    let boolean = Transformations {
        weak_simplify: wanted.weak_simplify || wanted.strong_simplify,
        negation_normal_form: wanted.negation_normal_form || wanted.strong_simplify,
        ..Transformations::default()
    };
    for_all(&mut groups, |roots| {
        TransformPlan::new(boolean, Banned::default(), false).run(&mut spec.arena, roots)?;
        next_to_signals(&mut spec.arena, roots)
    })?;
    Ok(groups)
}

/// Runs a pass once over all groups, since they share subformulas.
fn for_all(
    groups: &mut [Vec<Formula>],
    pass: impl FnOnce(&mut [Formula]) -> Result<(), Objection>,
) -> Result<(), Objection> {
    let mut roots = groups.concat();
    pass(&mut roots)?;
    groups.iter_mut().flatten().zip(roots).for_each(|(old, new)| *old = new);
    Ok(())
}

fn lacking(dialect: &ToolDialect) -> Banned {
    let lacks = |op| dialect.binary(op).is_none();
    Banned {
        weak_until: lacks(Binary::WeakUntil),
        release: lacks(Binary::Release),
        implies: lacks(Binary::Implies),
        equivalent: lacks(Binary::Equivalent),
        ..Banned::default()
    }
}

/// The spellings of the operators in the formulas. One that has none is refused.
fn operator_words(
    spec: &Specification,
    subformulas: &[Formula],
    style: Style,
    options: &Options,
) -> Result<Vec<&'static str>, Objection> {
    let mut words = FxHashSet::default();
    for &formula in subformulas {
        let node = spec.arena.node(formula);
        match style.spelling(node) {
            Some(spelling) => words.insert(spelling),
            None => return Err(refuse_operator(spec, node, style, options)),
        };
    }
    Ok(words.into_iter().map(str::trim).collect())
}

/// Names an operator as the source has it, if one is to blame: transformations trade some for
/// others.
fn refuse_operator(
    spec: &Specification,
    found: Node,
    style: Style,
    options: &Options,
) -> Objection {
    let rewritable = |node| {
        use Binary::{Equivalent, Implies, Release, WeakUntil};
        matches!(node, Node::Binary(WeakUntil | Release | Implies | Equivalent, ..))
    };
    let source = first_use(spec, |node| style.spelling(node).is_none() && !rewritable(node));
    let node = source.map_or(found, |(node, _)| node);
    let lacks = |what: String| format!("the format {} has no {what}", options.format.name);
    let message = match (node, operator(node)) {
        (Node::Unary(op @ (Unary::Next | Unary::StrongNext), _), _) => {
            let kind = match op {
                Unary::StrongNext => "strong next",
                _ if style.finite => "weak next",
                _ => "next",
            };
            let operator = lacks(format!("`{}` ({kind})", op.symbol()));
            format!("{operator}: {}", other_traces(options, style.finite))
        }
        (_, Some(op)) => lacks(format!("`{}` ({})", op.symbol(), op.name())),
        (_, None) => lacks("such operator".into()),
    };
    let problem = Objection::new(Ground::CannotConvert, message);
    match source {
        Some((_, line)) => problem.in_conjunct(&line.origin),
        None => problem,
    }
}

/// The first conjunct that has such a subformula, and the outermost one in it.
pub(super) fn first_use(
    spec: &Specification,
    is_wanted: impl Fn(Node) -> bool,
) -> Option<(Node, &Conjunct)> {
    let mut found: Vec<Option<Node>> = vec![None; spec.arena.count()];
    for formula in spec.arena.reachable(spec.conjuncts.iter().map(|line| line.formula)) {
        let node = spec.arena.node(formula);
        found[formula.index()] = match node {
            _ if is_wanted(node) => Some(node),
            Node::Unary(_, operand) => found[operand.index()],
            Node::Binary(_, left, right) => found[left.index()].or(found[right.index()]),
            _ => None,
        };
    }
    spec.conjuncts.iter().find_map(|line| Some((found[line.formula.index()]?, line)))
}

fn other_traces(options: &Options, finite: bool) -> String {
    let (ours, theirs, fitting) = if finite {
        ("finite", "infinite", "ltlxba-fin")
    } else {
        ("infinite", "finite", "ltlxba")
    };
    format!(
        "the specification is about {ours} traces, but tools read {} on {theirs} ones; use {fitting}",
        options.format.name
    )
}
