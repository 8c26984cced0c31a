//! Where a file leaves standard TLSF, and the comparisons that its ranges decide.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::{Section, TextRange};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::eval::{Outcomes, evaluate, new_constants};
use crate::hir::builtin::Builtin;
use crate::hir::item_diagnostic::{ItemPart, Site};
use crate::hir::lower::{Expr, ExprId, ItemKind, body};
use crate::hir::resolve::resolve;
use crate::hir::types::infer;

const BUS_VALUE: &str = "the value of a bus in a comparison, sum or index";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Extension {
    site: Site,
    what: &'static str,
}

pub(super) fn first_extension(db: &dyn Db, item: Item) -> Option<Extension> {
    let (body, globals) = (body(db, item), resolve(db, item));
    let declared = |what| Some(Extension { site: item.at(ItemPart::Name), what });
    match body.kind {
        // Without its enum, `a r[2];` is rather two signals.
        ItemKind::EnumBus(_, Some(_)) if globals[0].is_some() => return declared("an array"),
        ItemKind::Number { .. } => return declared("a signal with a range"),
        _ => {}
    }
    let call = Builtin::uses(body, globals).next().map(|(id, builtin)| match builtin {
        Builtin::Next => (id, "`next`"),
        Builtin::Bit => (id, "`bit`"),
    });
    let bus = infer(db, item).bus_values.iter().map(|&id| (id, BUS_VALUE));
    let start = |&(id, _): &(ExprId, &str)| body.start_of(id);
    let (id, what) = call.into_iter().chain(bus).min_by_key(start)?;
    Some(Extension { site: item.expr(id), what })
}

#[derive(Default)]
pub(super) struct NumberUses {
    first_written: Option<(TextRange, &'static str)>,
    places: FxHashMap<Site, Outcomes>,
    constants: FxHashSet<Item>,
}

impl NumberUses {
    /// For the items in source order.
    pub fn note_written(&mut self, analysis: &Analysis, extension: Option<Extension>) {
        if self.first_written.is_none() {
            self.first_written = extension.map(|it| (analysis.range_of(it.site), it.what));
        }
    }

    pub fn note_evaluated(&mut self, db: &dyn Db, item: Item) {
        let evaluation = evaluate(db, item);
        if !evaluation.uses_numbers {
            return;
        }
        let constants = new_constants(db, evaluation, &mut self.constants);
        let all = constants.into_iter().map(|constant| evaluate(db, constant)).chain([evaluation]);
        for &(site, outcomes) in all.flat_map(|it| &it.notes).flat_map(|notes| &notes.places) {
            *self.places.entry(site).or_default() |= outcomes;
        }
    }

    pub fn nonstandard(&self, analysis: &Analysis) -> Option<Diagnostic> {
        // A function such as `same(u, v) = u == v` is standard until it is called with buses.
        let own = self.places.keys().filter(|site| analysis.library_of(site.item).is_none());
        let evaluated = own.map(|&site| (analysis.range_of(site), BUS_VALUE));
        let evaluated = evaluated.min_by_key(|(range, _)| (range.start(), range.end()));
        let mut sections = analysis.parse().file().sections();
        let section = sections.find(|node| node.section().names_files()).map(|node| {
            let what = if node.section() == Section::Import { "`IMPORT`" } else { "`COMPONENTS`" };
            (node.keyword().range(), what)
        });
        let uses = [self.first_written, evaluated, section].into_iter().flatten();
        let (range, what) = uses
            .reduce(|first, other| if other.0.end() <= first.0.start() { other } else { first })?;
        let message = format!(
            "{what} is not standard TLSF; for other tools, `tlsf expand` writes the file without it"
        );
        Some(Diagnostic::new(Code::Nonstandard, range, message))
    }

    pub fn constant_comparisons(&self, analysis: &Analysis) -> Vec<Diagnostic> {
        let warning = |(&site, outcomes): (&Site, &Outcomes)| {
            let ItemPart::Expr(id) = site.part else { return None };
            let is_comparison = matches!(body(&analysis.db, site.item).expr(id), Expr::Binary(..));
            let verdict = match (outcomes.always, outcomes.never) {
                // A library's function serves other calls too.
                _ if analysis.library_of(site.item).is_some() => return None,
                _ if outcomes.undecided || !is_comparison => return None,
                (true, true) => "is decided under each of its bindings",
                (true, false) => "always holds",
                (false, _) => "never holds",
            };
            let message = format!("within the declared ranges, this comparison {verdict}");
            Some(Diagnostic::new(Code::ConstantComparison, analysis.range_of(site), message))
        };
        self.places.iter().filter_map(warning).collect()
    }
}
