//! The expansion of a whole file: as basic TLSF, as a preview, and as a specification.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_syntax::{Section, TextRange};

use crate::Analysis;
use crate::components::{Assembly, Grain};
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::diagnostics::errors::Collisions;
use crate::eval::{
    Domain, Store, Value, derivations, evaluate, may_bind, new_constants, shared_store,
};
use crate::hir::connectives::target_section;
use crate::hir::info;
use crate::hir::lower::{ItemKind, body, lone_signal};
use crate::source::Entry;
use tlsf_ltl::basic::{Basic, BasicItem, BasicLine, signal_extent};
use tlsf_ltl::formula::{Formula, element_name};
use tlsf_ltl::quotation::QUOTE_WIDTH;
use tlsf_ltl::specification::{Conjunct, Equation, Info, Origin, Overflow, Signal, Specification};
use tlsf_ltl::wording::{byte_size, grouped};

/// Later conjuncts of one item go without their bindings.
pub(crate) const MOST_BINDINGS: usize = 200_000;

/// A file without errors, evaluated. Its formulas stay in the store of the document.
pub struct Expansion<'a> {
    analysis: &'a Analysis,
    info: Info,
    inputs: Vec<Signal>,
    outputs: Vec<Signal>,
    store: Arc<Store>,
    items: Vec<BasicItem>,
    /// The source of each of the first items.
    sources: Vec<Entry>,
    /// The other items.
    instance_lines: Vec<Conjunct>,
    assembly: Assembly,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Preview {
    pub text: String,
    pub truncated: bool,
    /// For each line of a signal or conjunct, counted from 0.
    pub origins: Vec<(u32, Origin)>,
}

impl Analysis {
    pub fn expansion(&self) -> Result<Expansion<'_>, Vec<Diagnostic>> {
        self.expansion_with(Collisions::Refused)
    }

    pub(crate) fn expansion_with(
        &self,
        collisions: Collisions,
    ) -> Result<Expansion<'_>, Vec<Diagnostic>> {
        let (assembly, errors) = self.elaborated(collisions);
        if !errors.is_empty() {
            return Err(errors);
        }
        if let Some(global) = self.parse().file().blocks().next().filter(|_| self.is_library()) {
            let message = "this is a library: it has no `MAIN { ... }`, and so no expansion";
            let keyword = global.keyword().map(|keyword| keyword.range()).unwrap_or_default();
            return Err(vec![Diagnostic::new(Code::Syntax, keyword, message)]);
        }
        self.expansion_of(assembly)
    }

    /// Of a file without errors.
    pub(crate) fn expansion_of(
        &self,
        assembly: Assembly,
    ) -> Result<Expansion<'_>, Vec<Diagnostic>> {
        self.query(|db| {
            let (inputs, mut outputs) =
                (self.signals(db, Section::Inputs)?, self.signals(db, Section::Outputs)?);
            let is_constrained = |entry: &Entry| {
                !entry.is_lone_signal
                    && matches!(
                        body(db, entry.item).kind,
                        ItemKind::EnumBus(..) | ItemKind::Number { .. }
                    )
            };
            let signals = self.entries(Section::Inputs).chain(self.entries(Section::Outputs));
            let constrained: Vec<Entry> = signals.filter(is_constrained).collect();
            let mut sources = Vec::new();
            for section in Section::FORMULAS {
                sources.extend(self.entries(section));
                sources.extend(
                    constrained
                        .iter()
                        .filter(|bus| target_section(bus.section) == target_section(section)),
                );
            }
            let item = |entry: &Entry| {
                let evaluation = evaluate(db, entry.item);
                evaluation.value.as_ref().map_err(|_| unexplained(entry.range))?;
                Ok(BasicItem {
                    section: target_section(entry.section).expect("it adds formulas"),
                    formula: evaluation.formula,
                })
            };
            let mut items =
                sources.iter().map(item).collect::<Result<Vec<_>, Vec<Diagnostic>>>()?;
            let (mut store, mut instance_lines) = (shared_store(db).snapshot(), Vec::new());
            if !assembly.is_empty() {
                let arena = &mut Arc::make_mut(&mut store).arena;
                let added = assembly.flatten(self, arena);
                instance_lines = added.joined(arena);
                outputs.extend(added.outputs);
            }
            let line = |&Conjunct { section, formula, .. }| BasicItem { section, formula };
            items.extend(instance_lines.iter().map(line));
            Ok(Expansion {
                analysis: self,
                info: info::read(self.parse()),
                inputs,
                outputs,
                store,
                items,
                sources,
                instance_lines,
                assembly,
            })
        })
    }

    pub(crate) fn has_only_1_0_sections(&self) -> bool {
        let mut sections = self
            .parse()
            .file()
            .sections()
            .filter(|node| Section::FORMULAS.contains(&node.section()));
        sections.all(|node| {
            matches!(node.keyword().text(), "ASSUMPTIONS" | "INVARIANTS" | "GUARANTEES")
        })
    }

    fn signals(&self, db: &dyn Db, section: Section) -> Result<Vec<Signal>, Vec<Diagnostic>> {
        let mut signals = Vec::new();
        for entry in self.entries(section) {
            if let Some(name) = lone_signal(db, entry.item) {
                signals.push(Signal::single(name.text(), name.range() + entry.range.start()));
                continue;
            }
            let declaration = body(db, entry.item);
            let name = tlsf_syntax::ast::Item::cast(entry.item.tree(db).root())
                .and_then(|item| item.name());
            let range = name.map_or(entry.range, |name| name.range() + entry.range.start());
            let mut signal = Signal::single(declaration.own_name(), range);
            if declaration.kind == ItemKind::Signal {
                signals.push(signal);
                continue;
            }
            let Ok(value) = evaluate(db, entry.item).value else {
                return Err(unexplained(entry.range));
            };
            let domain = shared_store(db).snapshot().terms.domain(value);
            let (width, domain) = domain.ok_or_else(|| unexplained(entry.range))?;
            signal.width = Some(width);
            match domain {
                Domain::Plain => {}
                Domain::Range { low, high } => signal.bounds = Some(low..=high),
                Domain::Enum(item) => {
                    signal.enum_name = body(db, item).own_name().into();
                    signal.values = body(db, item).enum_values().to_vec();
                }
            }
            let element =
                |index| Signal { name: element_name(&signal.name, index), ..signal.clone() };
            match value {
                Value::Array { length, .. } => signals.extend((0..length).map(element)),
                _ => signals.push(signal),
            }
        }
        Ok(signals)
    }

    fn origins(&self, entry: Entry, wanted: usize) -> impl Iterator<Item = Origin> + use<> {
        let wanted = if may_bind(&self.db, entry.item) { wanted.min(MOST_BINDINGS) } else { 0 };
        let found = match wanted {
            0 => Vec::new(),
            _ => self.query(|db| derivations(db, entry.item, wanted)),
        };
        found
            .into_iter()
            .map(|derivation| derivation.bindings)
            .chain(std::iter::repeat(SmolStr::default()))
            .map(move |bindings| Origin::new(entry.range, bindings))
    }

    pub fn specification(&self) -> Result<Specification, Vec<Diagnostic>> {
        self.expansion()?.specification().map_err(|error| vec![error])
    }

    /// Like [`Analysis::specification`], but `r_0` may stand beside a bus `r`. The caller must keep
    /// the two apart, or check the names that it gives them.
    pub fn specification_before_naming(&self) -> Result<Specification, Vec<Diagnostic>> {
        self.expansion_with(Collisions::Allowed)?.specification().map_err(|error| vec![error])
    }

    /// Fails on the errors that hold whatever the signals are called.
    pub fn check_before_naming(&self) -> Result<(), Vec<Diagnostic>> {
        self.expansion_with(Collisions::Allowed).map(drop)
    }

    /// Evaluates a formula over the file's names into the arena of its specification. The errors
    /// have ranges in `text`; those that arise inside the file cover all of it.
    pub fn extra_formula(
        &self,
        text: &str,
        specification: &mut Specification,
    ) -> Result<Formula, Vec<Diagnostic>> {
        let parse = self.parse().formula(text);
        if !parse.errors().is_empty() {
            return Err(parse
                .errors()
                .iter()
                .map(crate::diagnostics::errors::syntax_error)
                .collect());
        }
        // An input is never freed, so it goes into a database that is dropped afterwards.
        let scratch = self.clone().fork(self.overrides().clone());
        let node = parse.lone_item();
        let item = Item::new(
            &scratch.db,
            parse.tree().subtree(node),
            Section::Guarantee,
            scratch.source.file,
        );
        scratch.query(|db| {
            let evaluation = evaluate(db, item);
            let failure = match &evaluation.value {
                Ok(_) => {
                    return Ok(specification
                        .arena
                        .import(&shared_store(db).snapshot().arena, &[evaluation.formula])[0]);
                }
                Err(failure) => failure.0.as_deref(),
            };
            let problems = body(db, item)
                .problems
                .iter()
                .chain(&crate::hir::types::infer(db, item).problems)
                .chain(failure);
            let place = |problem: &crate::hir::item_diagnostic::ItemDiagnostic| {
                let inside = (problem.site.item == item)
                    .then(|| scratch.range_of(problem.site) + node.range().start());
                Diagnostic::new(problem.code, inside.unwrap_or(node.range()), &problem.message)
            };
            Err(problems.map(place).collect())
        })
    }
}

/// Every failure should come with an error. If one does not, no formula is better than a wrong one.
fn unexplained(range: TextRange) -> Vec<Diagnostic> {
    vec![Diagnostic::new(Code::TypeMismatch, range, "this cannot be evaluated")]
}

impl Expansion<'_> {
    fn unchecked_basic(&self) -> Basic<'_> {
        Basic::new(
            &self.info,
            &self.inputs,
            &self.outputs,
            &self.store.arena,
            self.items[..].into(),
        )
    }

    /// Refuses if the text would be over the output limit.
    pub fn basic(&self) -> Result<Basic<'_>, Diagnostic> {
        let basic = self.unchecked_basic();
        let (size, limit) = (basic.size(), self.analysis.limits().output_size);
        if size <= limit {
            return Ok(basic);
        }
        let instances = self.instance_lines.iter().map(|line| line.origin.item);
        let ranges = self.sources.iter().map(|entry| entry.range).chain(instances);
        let items =
            self.items.iter().map(|it| self.store.arena.extent(it.formula).bytes).zip(ranges);
        let signals = self
            .inputs
            .iter()
            .chain(&self.outputs)
            .map(|signal| (signal_extent(signal).bytes, signal.range));
        let (_, largest) = items.chain(signals).max_by_key(|&(bytes, _)| bytes).unwrap_or_default();
        let message = format!(
            "the expansion has {}, over the output limit of {}; this is its largest part",
            byte_size(size),
            byte_size(limit)
        );
        Err(Diagnostic::new(Code::LimitExceeded, largest, message))
    }

    /// The basic TLSF, cut after `bytes` with a comment that says so, and whether it is cut.
    pub fn text(&self, bytes: usize) -> (String, bool) {
        self.cut_text(bytes, |_, _| {})
    }

    fn cut_text<'s>(
        &'s self,
        bytes: usize,
        on_line: impl FnMut(u64, BasicLine<'s>),
    ) -> (String, bool) {
        let basic = self.unchecked_basic();
        let mut out = Bounded { analysis: self.analysis, text: Vec::new(), bytes };
        let truncated = basic.write_lines(&mut out, on_line).is_err();
        let mut text = String::from_utf8_lossy(&out.text).into_owned();
        if truncated {
            // A line is shown in part only if it is very long.
            text.truncate(
                text.rfind('\n').filter(|&end| text.len() - end < 4096).unwrap_or(text.len()),
            );
            text += &format!(
                "\n// Cut after {}. The whole expansion has {}: `tlsf expand` writes it.\n",
                byte_size(bytes as u64),
                byte_size(basic.size())
            );
        }
        (text, truncated)
    }

    /// Like [`Expansion::text`], with the origin of each line.
    pub fn preview(&self, bytes: usize) -> Preview {
        let mut lines = Vec::new();
        let (text, truncated) =
            self.cut_text(bytes, |number, line| lines.push((number as u32, line)));
        let shown = text.matches('\n').count() as u32 - u32::from(truncated);
        lines.retain(|&(number, _)| number < shown);
        let same_item = |a: &(u32, BasicLine<'_>), b: &(u32, BasicLine<'_>)| matches!((a.1, b.1), (BasicLine::Conjunct(a), BasicLine::Conjunct(b)) if a == b);
        let mut located = Vec::with_capacity(lines.len());
        for run in lines.chunk_by(same_item) {
            let numbers = run.iter().map(|&(number, _)| number);
            match run[0].1 {
                BasicLine::Signal(signal) => located.extend(
                    numbers.map(|number| (number, Origin::new(signal.range, SmolStr::default()))),
                ),
                BasicLine::Conjunct(position) if position >= self.sources.len() => {
                    let origin = &self.instance_lines[position - self.sources.len()].origin;
                    located.extend(numbers.map(|number| (number, origin.clone())))
                }
                BasicLine::Conjunct(position) => located
                    .extend(numbers.zip(self.analysis.origins(self.sources[position], run.len()))),
            }
        }
        Preview { text, truncated, origins: located }
    }

    /// Adds what is known of the comparisons that the specification has a copy of.
    fn describe_numbers(&self, specification: &mut Specification) {
        let (db, store, arena) = (&self.analysis.db, &self.store, &mut specification.arena);
        let (mut all_spellings, mut overflows) = (FxHashMap::default(), Vec::new());
        let mut equations = Vec::new();
        for entry in self.sources.iter().filter(|entry| evaluate(db, entry.item).uses_numbers) {
            let evaluation = evaluate(db, entry.item);
            let constants = new_constants(db, evaluation, &mut FxHashSet::default());
            let constants = constants.into_iter().rev().map(|constant| evaluate(db, constant));
            let notes = constants.chain([evaluation]).filter_map(|it| it.notes.as_deref());
            let spellings = store.spellings(db, notes.clone());
            let found = store.equations(notes.clone());
            let noted = Vec::from_iter(notes.flat_map(|notes| &notes.overflows));
            let formulas = spellings.keys().copied().chain(noted.iter().map(|it| it.comparison));
            let formulas = formulas.chain(found.iter().map(|it| it.comparison));
            let copies = arena.find_copies(&store.arena, formulas);
            let copy =
                |it: Equation| Some(Equation { comparison: *copies.get(&it.comparison)?, ..it });
            equations.extend(found.into_iter().filter_map(copy));
            let noted =
                Vec::from_iter(noted.into_iter().filter(|it| copies.contains_key(&it.comparison)));
            let conditions =
                arena.import(&store.arena, &Vec::from_iter(noted.iter().map(|it| it.condition)));
            overflows.extend(noted.into_iter().zip(conditions).map(|(note, condition)| Overflow {
                item: entry.range,
                comparison: copies[&note.comparison],
                condition,
                sides: note.sides.map(|side| store.spell(db, &spellings, side, QUOTE_WIDTH).into()),
                bounds: note.bounds[0]..=note.bounds[1],
            }));
            let copied =
                spellings.into_iter().filter_map(|(it, text)| Some((*copies.get(&it)?, text)));
            all_spellings.insert(entry.range, copied.collect());
        }
        (specification.spellings, specification.overflows) =
            (all_spellings.into(), overflows.into());
        specification.equations = equations.into();
    }

    /// Copies the formulas into an arena of their own, with a record for each conjunct.
    pub fn specification(self) -> Result<Specification, Diagnostic> {
        const STEPS_PER_CONJUNCT: u64 = 16;
        let (analysis, arena) = (self.analysis, &self.store.arena);
        let mut room = analysis.limits().steps / STEPS_PER_CONJUNCT;
        let (mut roots, mut counts) = (Vec::new(), Vec::new());
        for (item, entry) in self.items.iter().zip(&self.sources) {
            analysis.check_cancelled();
            let count = arena.extent(item.formula).conjuncts;
            room = room.checked_sub(count).ok_or_else(|| {
                let message = format!(
                    "there are too many conjuncts to list within the limit of {} steps",
                    grouped(analysis.limits().steps)
                );
                Diagnostic::new(Code::LimitExceeded, entry.range, message)
            })?;
            roots.extend(arena.conjuncts(item.formula));
            counts.push(count as usize);
        }
        let mut specification = Specification::default();
        let mut formulas = specification.arena.import(arena, &roots).into_iter();
        self.describe_numbers(&mut specification);
        // Finding origins evaluates, which would copy the store while this snapshot lives.
        drop(self.store);
        for ((item, &entry), count) in self.items.iter().zip(&self.sources).zip(counts) {
            analysis.check_cancelled();
            let located = formulas.by_ref().take(count).zip(analysis.origins(entry, count));
            specification.conjuncts.extend(located.map(|(formula, origin)| Conjunct {
                section: item.section,
                formula,
                origin,
            }));
        }
        let parameter = |entry: Entry| match evaluate(&analysis.db, entry.item).value {
            Ok(Value::Number(value)) => Some((body(&analysis.db, entry.item).name.clone()?, value)),
            _ => None,
        };
        let mut specification = Specification {
            parameters: analysis.entries(Section::Parameters).filter_map(parameter).collect(),
            only_1_0_sections: analysis.has_only_1_0_sections(),
            info: self.info,
            inputs: self.inputs,
            outputs: self.outputs,
            ..specification
        };
        self.assembly.add_to(analysis, &mut specification, Grain::Joined);
        Ok(specification)
    }
}

/// Takes `bytes`, then fails.
struct Bounded<'a> {
    analysis: &'a Analysis,
    text: Vec<u8>,
    bytes: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.analysis.check_cancelled();
        let taken = chunk.len().min(self.bytes - self.text.len());
        self.text.extend_from_slice(&chunk[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
