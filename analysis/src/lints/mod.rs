//! Warnings: what is legal, but probably not what the author means.

mod clauses;
mod names;
mod numbers;
mod outline;
mod precedence;
mod silence;
mod status;
mod syfco;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use tlsf_syntax::{Op, Section, TextSize};

use crate::Analysis;
use crate::components::Assembly;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::diagnostics::errors::Collisions;
use crate::eval::{evaluate, new_constants, syfco_differences};
use crate::hir::item_diagnostic::ItemDiagnostic;
use crate::hir::lower::{Expr, ItemKind, body};
use crate::hir::resolve::{GlobalKind, resolve};
use tlsf_ltl::wording::counted;

pub(crate) use names::with_its_line;
pub(crate) use silence::ALLOW;

/// Of more warnings with one code than this, only the first few are listed.
const FOLD_ABOVE: usize = 30;
const SHOWN_WHEN_FOLDED: usize = 10;

/// Beyond this many in one item, the rest would be folded away in any case.
const MOST_IN_ITEM: usize = 1000;

/// The steps that a file may take to be compared with SyFCo.
const AUDIT_BUDGET: u64 = 50_000_000;

impl Analysis {
    /// The errors and warnings, in source order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (assembly, mut found) = self.elaborated(Collisions::Refused);
        if self.source.is_parsed() {
            let mut in_scenarios = self.scenario_errors();
            // An error in a definition may show in both parts.
            in_scenarios
                .retain(|new| !found.iter().any(|it| (it.range, it.code) == (new.range, new.code)));
            found.extend(in_scenarios);
            let _span = tracing::debug_span!("warnings").entered();
            let warnings = self.query(|db| self.warnings(db, &assembly, &found));
            found.extend(folded(self.without_silenced(warnings)));
            found.sort_by_key(|diagnostic| {
                (diagnostic.range.start(), diagnostic.range.end(), diagnostic.code)
            });
        }
        found
    }

    /// The warnings `surprising-precedence`, for the commands that pass a formula on.
    pub fn surprising_groupings(&self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        self.query(|db| {
            for entry in self.source.entries_by_part().0.iter().filter(|it| !it.is_lone_signal) {
                let mut in_item = Vec::new();
                precedence::check(db, entry.item, &mut in_item);
                found.extend(in_item.into_iter().map(|it| moved(it, entry.range.start())));
            }
        });
        found.sort_by_key(|warning| warning.range.start());
        folded(self.without_silenced(found))
    }

    fn warnings(&self, db: &dyn Db, assembly: &Assembly, errors: &[Diagnostic]) -> Vec<Diagnostic> {
        let mut found = syfco::in_outline(self, errors.is_empty());
        let [mut numbers, mut scenario_numbers]: [numbers::NumberUses; 2] = Default::default();
        found.extend(self.ignored_text());
        found.extend(self.repeated_statuses());
        let (mut used, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let (mut budget, mut audited) = (AUDIT_BUDGET, FxHashSet::default());
        for entry in self.source.entries.iter().filter(|entry| !entry.is_lone_signal) {
            let lints = item_lints(db, entry.item);
            found.extend(
                lints.warnings.iter().map(|warning| moved(warning.clone(), entry.range.start())),
            );
            found.extend(lints.shadowing.iter().map(|problem| self.place(problem)));
            used.extend(&lints.uses);
            if entry.section.is_scenario() {
                if errors.is_empty() {
                    scenario_numbers.note_evaluated(db, entry.item);
                }
                continue;
            }
            numbers.note_written(self, lints.extension);
            if errors.is_empty() && entry.section != Section::Definitions {
                numbers.note_evaluated(db, entry.item);
            }
            if !lints.needs_audit || !errors.is_empty() || !self.imports.is_empty() {
                continue;
            }
            let constants = new_constants(db, evaluate(db, entry.item), &mut audited);
            for item in constants.into_iter().chain([entry.item]) {
                if budget == 0 {
                    break;
                }
                let audit = syfco_differences(db, item);
                budget = budget.saturating_sub(audit.steps);
                let new = audit.problems.iter().filter(|problem| seen.insert(problem.site));
                found.extend(new.map(|problem| self.place(problem)));
            }
        }
        found.extend(numbers.constant_comparisons(self));
        let is_in_scenario = |warning: &Diagnostic| {
            self.source.entry_at(warning.range.start()).is_some_and(|it| it.section.is_scenario())
        };
        found
            .extend(scenario_numbers.constant_comparisons(self).into_iter().filter(is_in_scenario));
        if self.is_library() {
            // Only its importers have a semantics, and they reach SyFCo as their expansions.
            found.retain(|it| {
                !matches!(it.code, Code::SyfcoDiffers | Code::StrongNextWithoutFinite)
            });
        } else if let Some(hint) = numbers.nonstandard(self) {
            // SyFCo cannot read the file at all, and reads its expansion as we do.
            found.retain(|warning| warning.code != Code::SyfcoDiffers);
            found.push(hint);
        }
        if !self.is_library() && !self.may_hide_uses(errors) {
            let connected = assembly.implicitly_used().filter_map(|name| self.scope().value(name));
            used.extend(connected.map(|global| global.item));
            found.extend(names::unused_globals(self, db, used));
            found.extend(outline::emptiness(self, db, errors.is_empty()));
        }
        found.sort_by_key(|warning| (warning.range.start(), warning.range.end(), warning.code));
        found
    }

    /// Where text could not be read or a name is misspelt, a use or an item may be hiding. So it may
    /// in a component that could not be connected.
    fn may_hide_uses(&self, errors: &[Diagnostic]) -> bool {
        use Code::*;
        let has_components = self.entries(Section::Components).next().is_some();
        errors.iter().any(|error| {
            has_components
                || matches!(error.code, Syntax | UnknownName | DuplicateName | BadBinder)
                || matches!(error.code, LimitExceeded | BadImport | CyclicImport)
        })
    }
}

/// All that the warnings need of one item, so that a keystroke costs one look-up for each other.
#[derive(Default, PartialEq, Eq)]
struct ItemLints {
    /// With ranges counted from the start of the item.
    warnings: Vec<Diagnostic>,
    shadowing: Vec<ItemDiagnostic>,
    /// For a formula or component, the declarations that it names.
    uses: Vec<Item>,
    /// Its first part that standard TLSF lacks, as far as that shows without evaluating.
    extension: Option<numbers::Extension>,
    /// It is expanded, and may take a clause or step range on which SyFCo differs.
    needs_audit: bool,
}

#[salsa::tracked]
fn item_lints(db: &dyn Db, item: Item) -> ItemLints {
    let (body, mut lints) = (body(db, item), ItemLints::default());
    let globals = || resolve(db, item).iter().flatten();
    if let ItemKind::Formula(_) | ItemKind::Component(_) = body.kind {
        lints.uses = globals().map(|global| global.item).collect();
    }
    if !body.broken && body.problems.is_empty() && body.kind != ItemKind::Signal {
        names::unused_locals(db, item, &mut lints.warnings);
        clauses::unreachable(db, item, &mut lints.warnings);
        outline::strong_steps(db, item, &mut lints.warnings);
        precedence::check(db, item, &mut lints.warnings);
        if !item.section(db).is_scenario() {
            syfco::in_item(db, item, &mut lints.warnings);
        }
        lints.extension = numbers::first_extension(db, item);
        lints.shadowing = names::shadowing(db, item);
        lints.needs_audit = !matches!(body.kind, ItemKind::Definition { .. })
            && (globals()
                .any(|global| matches!(global.kind, GlobalKind::Function | GlobalKind::Constant))
                || body
                    .exprs
                    .iter()
                    .any(|expr| matches!(expr, Expr::Steps { op: Op::Finally | Op::Once, .. })));
    }
    lints
}

fn moved(mut diagnostic: Diagnostic, start: TextSize) -> Diagnostic {
    let related = diagnostic.related.iter_mut().map(|related| &mut related.range);
    let edits =
        diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.range);
    related.chain(edits).chain([&mut diagnostic.range]).for_each(|range| *range += start);
    diagnostic
}

fn folded(mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut counts: BTreeMap<Code, (usize, usize)> = BTreeMap::new();
    warnings.iter().for_each(|warning| counts.entry(warning.code).or_default().0 += 1);
    warnings.retain_mut(|warning| {
        let (total, seen) = counts.entry(warning.code).or_default();
        *seen += 1;
        if *total > FOLD_ABOVE && *seen == SHOWN_WHEN_FOLDED {
            warning.message += &format!(
                " ({} of this kind not shown)",
                counted((*total - *seen) as u64, "later warning")
            );
        }
        *total <= FOLD_ABOVE || *seen <= SHOWN_WHEN_FOLDED
    });
    warnings
}
