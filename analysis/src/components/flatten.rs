//! Copies the lines of all instances into one specification, in the names of its signals.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use tlsf_ltl::component::{claims, join_lines};
use tlsf_ltl::formula::{Arena, Atom, Formula};
use tlsf_ltl::quotation::Quotations;
use tlsf_ltl::specification::{
    ComponentLine, ComponentOrigin, ComponentPart, Conjunct, InternalBit, Origin, Section, Signal,
    SourceText, Specification,
};
use tlsf_syntax::with_stack;

use super::circuit::readings;
use super::{Assembly, Instance, Module};
use crate::Analysis;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grain {
    /// The assumptions of an instance stand once.
    Joined,
    /// A conjunct and a source text for each line of a component, so that findings can blame it.
    Lines,
}

/// A conjunct of a component, and how its author wrote it.
#[derive(Clone)]
pub(crate) struct QuotedLine {
    pub conjunct: Conjunct,
    pub quote: SmolStr,
}

/// What instances add to a file.
#[derive(Default)]
pub(crate) struct Additions {
    pub promises: Vec<QuotedLine>,
    /// Those of each instance stand together, each as a formula about a whole trace.
    pub assumptions: Vec<QuotedLine>,
    pub outputs: Vec<Signal>,
    bits: Vec<InternalBit>,
}

/// All that a module says, in its own names.
struct FlatModule {
    arena: Arena,
    content: Additions,
}

struct Flattener<'a> {
    document: &'a Analysis,
    modules: FxHashMap<*const Module, Rc<FlatModule>>,
}

impl Additions {
    pub fn joined(&self, arena: &mut Arena) -> Vec<Conjunct> {
        join_lines(arena, &Vec::from_iter(self.promises.iter().map(|it| it.conjunct.clone())))
    }
}

impl Assembly {
    pub(crate) fn flatten(&self, document: &Analysis, arena: &mut Arena) -> Additions {
        Flattener { document, modules: FxHashMap::default() }.assembly(self, arena)
    }

    /// Puts the instances into the expansion of their file, in place of those that it has.
    pub(crate) fn add_to(
        &self,
        document: &Analysis,
        specification: &mut Specification,
        grain: Grain,
    ) {
        if self.is_empty() {
            return;
        }
        let Specification { arena, conjuncts, outputs, source_texts, .. } = specification;
        let added = self.flatten(document, arena);
        conjuncts.retain(|conjunct| conjunct.origin.component.is_none());
        outputs.retain(|output| !output.is_internal);
        if grain == Grain::Joined {
            conjuncts.extend(added.joined(arena));
        } else {
            let texts = Arc::make_mut(source_texts);
            for QuotedLine { conjunct, quote } in added.promises {
                let text = SourceText { text: quote, is_ambiguous: false };
                texts.insert((conjunct.origin.clone(), conjunct.formula), text);
                conjuncts.push(conjunct);
            }
        }
        conjuncts.sort_by_key(|conjunct| conjunct.section);
        outputs.extend(added.outputs);
        specification.internal_bits = added.bits.into();
    }
}

impl Flattener<'_> {
    fn assembly(&mut self, assembly: &Assembly, arena: &mut Arena) -> Additions {
        let mut added = Additions::default();
        // The names that a new bus must not have, since basic TLSF numbers its bits.
        let declared = assembly.ports.all.iter().flat_map(|port| readings(&port.wires.name));
        let mut taken = FxHashSet::from_iter(declared.map(|(name, _)| SmolStr::new(name)));
        for instance in &assembly.instances {
            self.document.check_cancelled();
            let module = with_stack(|| self.module(&instance.module));
            let mut names = FxHashMap::default();
            for inner in &module.content.outputs {
                let name = internal_name(instance, &inner.name, &mut taken);
                names.insert(inner.name.clone(), arena.symbol(&name));
                added.outputs.push(Signal { name, range: instance.item, ..inner.clone() });
            }
            let rename = |arena: &mut Arena, atom: Atom| {
                let name = module.arena.name(atom.symbol);
                let outer = instance.outer_atom(arena, name, atom.bit());
                outer.unwrap_or_else(|| Atom::new(names[name], atom.bit()))
            };
            let Additions { promises, assumptions, bits, .. } = &module.content;
            let lines = promises.iter().chain(assumptions).map(|line| line.conjunct.formula);
            let roots = Vec::from_iter(lines.chain(bits.iter().map(|bit| bit.value)));
            let mut copies = arena.import_renamed(&module.arena, &roots, rename).into_iter();
            let label = instance.label();
            let place = |(line, formula)| placed(instance, &label, line, formula);
            added.promises.extend(promises.iter().zip(&mut copies).map(place));
            added.assumptions.extend(assumptions.iter().zip(&mut copies).map(place));
            for (bit, value) in bits.iter().zip(copies) {
                added.bits.push(InternalBit { atom: rename(arena, bit.atom), value, ..*bit });
            }
        }
        added
    }

    fn module(&mut self, module: &Arc<Module>) -> Rc<FlatModule> {
        if let Some(known) = self.modules.get(&Arc::as_ptr(module)) {
            return known.clone();
        }
        let flat = Rc::new(match module.file.as_circuit() {
            Some(_) => flat_circuit(module),
            None => self.flat_specification(module),
        });
        self.modules.insert(Arc::as_ptr(module), flat.clone());
        flat
    }

    fn flat_specification(&mut self, module: &Module) -> FlatModule {
        let mut specification = module.specification.clone();
        let quotations = Quotations::new(&module.specification);
        let mut quotes = Vec::new();
        for (at, conjunct) in specification.conjuncts.iter_mut().enumerate() {
            quotes.push(SmolStr::new(quotations.of(&[at]).remove(0).1));
            conjunct.origin = own_origin(module, conjunct);
        }
        let mut content = self.assembly(&module.assembly, &mut specification.arena);
        for QuotedLine { conjunct, quote } in content.promises.drain(..) {
            specification.conjuncts.push(conjunct);
            quotes.push(quote);
        }
        let claims = claims(&mut specification);
        let mut lines = Vec::from_iter(specification.conjuncts.into_iter().zip(claims).zip(quotes));
        lines.sort_by_key(|((conjunct, _), _)| conjunct.section);
        for ((Conjunct { section, origin, .. }, formula), quote) in lines {
            let conjunct = Conjunct { section: Section::Guarantee, formula, origin };
            match section {
                _ if formula == Formula::TRUE => {}
                Section::Initially | Section::Require | Section::Assume => {
                    content.assumptions.push(QuotedLine { conjunct, quote })
                }
                _ => content.promises.push(QuotedLine { conjunct, quote }),
            }
        }
        FlatModule { arena: specification.arena, content }
    }
}

fn flat_circuit(module: &Module) -> FlatModule {
    let Specification { arena, conjuncts, outputs, internal_bits, .. } =
        module.specification.clone();
    let quote = SmolStr::new(&module.file.name);
    let line = |conjunct| QuotedLine { conjunct, quote: quote.clone() };
    let (promises, bits) = (conjuncts.into_iter().map(line).collect(), internal_bits.to_vec());
    FlatModule { arena, content: Additions { promises, assumptions: Vec::new(), outputs, bits } }
}

/// Of a line of the module's own file. It has no instance yet.
fn own_origin(module: &Module, conjunct: &Conjunct) -> Origin {
    let Origin { item, ref bindings, .. } = conjunct.origin;
    let part = ComponentPart::Line(ComponentLine {
        file: module.id.0,
        file_name: module.file.name.as_str().into(),
        line: module.file.line_number(item.start()),
        item,
        section: conjunct.section,
        bindings: bindings.clone(),
    });
    let component = ComponentOrigin { instance: SmolStr::default(), part };
    Origin { component: Some(Arc::new(component)), ..Origin::default() }
}

/// A line of a module, as one of an instance.
fn placed(instance: &Instance, label: &str, line: &QuotedLine, formula: Formula) -> QuotedLine {
    let inner = line.conjunct.origin.component.as_deref().expect("each line of a module has one");
    let path = match inner.instance.as_str() {
        "" => label.into(),
        below => format_smolstr!("{label}.{below}"),
    };
    let component = Some(Arc::new(ComponentOrigin { instance: path, part: inner.part.clone() }));
    let origin = Origin { item: instance.item, bindings: instance.variables.clone(), component };
    let conjunct = Conjunct { section: line.conjunct.section, formula, origin };
    QuotedLine { conjunct, quote: line.quote.clone() }
}

/// `queue_latch`, or `lamp_1_latch` for the second instance of a binder.
fn internal_name(instance: &Instance, inner: &str, taken: &mut FxHashSet<SmolStr>) -> SmolStr {
    let mut name = match instance.variables.is_empty() {
        true => format_smolstr!("{}_{}", instance.name, inner.trim_start()),
        false => format_smolstr!("{}_{}_{}", instance.name, instance.ordinal, inner.trim_start()),
    };
    while !taken.insert(name.clone()) {
        name = format_smolstr!("{name}_");
    }
    name
}
