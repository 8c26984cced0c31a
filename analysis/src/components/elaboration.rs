//! Builds the module of each instance, and counts it against the limit of steps.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_ltl::semantics::split_strict_1_0;
use tlsf_ltl::specification::{Semantics, Variant};
use tlsf_ltl::wording::grouped;
use tlsf_syntax::{Section, TextRange, ast, with_stack};

use super::drivers::Drivers;
use super::ports::Ports;
use super::wiring::{Binding, Wiring, parameters_of};
use super::{Assembly, Instance, Module, circuit};
use crate::Analysis;
use crate::db::{Db, FileInput, Overrides};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::diagnostics::errors::{Collisions, ordered};
use crate::eval::{EvalError, instances_of, shared_store};
use crate::files::{FileId, Reference};
use crate::hir::info;
use crate::source::Entry;

/// Each distinct module has a database of its own, in which its text and libraries are lowered.
const STEPS_PER_MODULE: u64 = 50_000;
const STEPS_PER_BYTE: u64 = 8;
/// These pay for the memory that flattening takes.
const STEPS_PER_INSTANCE: u64 = 256;
const STEPS_PER_LINE: u64 = 128;
const STEPS_PER_NODE: u64 = 8;

/// A circuit's formulas depend on the semantics, and a specification has its own.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ModuleKey {
    file: FileId,
    parameters: Overrides,
    semantics: Option<String>,
}

#[derive(Clone)]
struct Built {
    /// The errors are in the module's file.
    module: Result<Arc<Module>, Arc<[Diagnostic]>>,
    /// What it took, which is counted again whenever it is taken from the cache.
    steps: u64,
}

#[derive(Default)]
struct ModuleCache(Mutex<FxHashMap<ModuleKey, Built>>);

/// Lasts until a file of a component changes, so that an edit of the document builds none again.
#[salsa::tracked(no_eq)]
fn module_cache(db: &dyn Db) -> ModuleCache {
    let document = FileInput::get(db);
    let _dependencies = (document.components_generation(db), document.limits(db));
    ModuleCache::default()
}

struct OutOfSteps;

struct Elaborator<'a> {
    /// What earlier checks of the document have built.
    earlier: FxHashMap<ModuleKey, Built>,
    built: FxHashMap<ModuleKey, Built>,
    steps_left: u64,
    document: &'a Analysis,
}

pub(super) fn assemble_document(document: &Analysis, errors: &mut Vec<Diagnostic>) -> Assembly {
    if document.imports.is_empty() || document.entries(Section::Components).next().is_none() {
        return Assembly::default();
    }
    let _span = tracing::debug_span!("components").entered();
    let cache = || module_cache(&document.db).0.lock().unwrap_or_else(PoisonError::into_inner);
    let (earlier, steps_left) = (cache().clone(), document.limits().file_steps());
    let mut elaborator = Elaborator { earlier, built: FxHashMap::default(), steps_left, document };
    let assembled = elaborator.assemble(document, errors);
    *cache() = elaborator.built;
    assembled.unwrap_or_else(|item| {
        let message = format!(
            "the instances up to here take more than twice the limit of {} steps",
            grouped(document.limits().steps)
        );
        errors.push(Diagnostic::new(Code::LimitExceeded, item, message));
        Assembly::default()
    })
}

/// An item of COMPONENTS whose file has been read.
struct Component<'a> {
    entry: Entry,
    name: SmolStr,
    path: TextRange,
    file: FileId,
    bindings: Vec<Binding<'a>>,
}

impl<'a> Component<'a> {
    fn of(analysis: &'a Analysis, entry: Entry) -> Option<Component<'a>> {
        let node = ast::Component::cast(entry.item.tree(&analysis.db).root())?;
        let (item, start) = (ast::Item::Component(node), entry.range.start());
        let (reference, path) = Reference::of(item)?;
        let binding =
            |it: ast::Binding<'a>| Binding { name: it.name().text(), range: it.0.range() + start };
        Some(Component {
            entry,
            name: item.name()?.text().into(),
            path: path.range() + start,
            file: analysis.imports.target(&reference)?,
            bindings: node.bindings().map(binding).collect(),
        })
    }
}

/// A file whose instances are being built.
struct Parent<'a> {
    analysis: &'a Analysis,
    semantics: Semantics,
    assembly: Assembly,
    /// The modules that it has paid for.
    counted: FxHashSet<ModuleKey>,
}

impl Elaborator<'_> {
    fn spend(&mut self, steps: u64) -> Result<(), OutOfSteps> {
        self.document.check_cancelled();
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(OutOfSteps)?;
        Ok(())
    }

    /// Fails with the item at which the steps run out.
    fn assemble(
        &mut self,
        analysis: &Analysis,
        errors: &mut Vec<Diagnostic>,
    ) -> Result<Assembly, TextRange> {
        errors.extend(repeated_names(analysis));
        let has_components = analysis.entries(Section::Components).next().is_some();
        let ports = if has_components { analysis.query(|_| Ports::of(analysis)) } else { None };
        // Either has had its error.
        let (Some(ports), Some(semantics)) = (ports, info::semantics(analysis.parse())) else {
            return Ok(Assembly::default());
        };
        let assembly = Assembly { ports, ..Assembly::default() };
        let mut parent = Parent { analysis, semantics, assembly, counted: FxHashSet::default() };
        for entry in analysis.entries(Section::Components) {
            let Some(component) = Component::of(analysis, entry) else { continue };
            let faults = self.instantiate(&mut parent, &component);
            errors.extend(faults.map_err(|OutOfSteps| component.path)?);
        }
        let mut assembly = parent.assembly;
        assembly.drivers = Drivers::of(&assembly, semantics.machine, errors);
        Ok(assembly)
    }

    /// Adds the instances of an item up to the first that has errors, and returns those.
    fn instantiate(
        &mut self,
        parent: &mut Parent<'_>,
        component: &Component<'_>,
    ) -> Result<Vec<Diagnostic>, OutOfSteps> {
        let Component { entry, path, file, ref bindings, .. } = *component;
        let analysis = parent.analysis;
        let source = analysis.imports.file(file);
        if let Some(fault) = semantics_fault(parent.semantics, source) {
            return Ok(vec![Diagnostic::new(Code::BadComponent, path, fault)]);
        }
        let list = analysis.query(|db| instances_of(db, entry.item));
        self.spend(list.steps)?;
        let list = match &list.instances {
            Ok(list) => list,
            Err(EvalError(problem)) => {
                let own = problem.iter().map(|it| analysis.in_own_file(it, entry.item));
                return Ok(own.map(|problem| analysis.place(&problem)).collect());
            }
        };
        let parameters = parameters_of(source);
        for (ordinal, instance) in list.iter().enumerate() {
            let wiring = Wiring { bindings, path, parameters: &parameters, instance };
            let values = match wiring.parameter_values() {
                Ok(values) => values,
                Err(errors) => return Ok(errors),
            };
            let semantics = source.as_circuit().map(|_| parent.semantics.to_string());
            let key = ModuleKey { file, parameters: values, semantics };
            let module = match self.module(parent, &key)? {
                Ok(module) => module,
                Err(errors) if source.as_circuit().is_some() => {
                    let at_path = |it: &Diagnostic| Diagnostic { range: path, ..it.clone() };
                    return Ok(errors.iter().map(at_path).collect());
                }
                Err(errors) => {
                    let error = analysis.caused_by(path, file, &errors);
                    return Ok(Vec::from_iter(error.map(|it| wiring.with_variables(it))));
                }
            };
            self.spend(module.size)?;
            let connections = match wiring.connections(&module, &parent.assembly.ports) {
                Ok(connections) => connections,
                Err(errors) => return Ok(errors),
            };
            let (name, variables) = (component.name.clone(), instance.variables.clone());
            let instance =
                Instance { name, variables, ordinal, item: entry.range, module, connections };
            parent.assembly.instances.push(instance);
        }
        Ok(Vec::new())
    }

    fn module(
        &mut self,
        parent: &mut Parent<'_>,
        key: &ModuleKey,
    ) -> Result<Result<Arc<Module>, Arc<[Diagnostic]>>, OutOfSteps> {
        let is_counted = !parent.counted.insert(key.clone());
        let built = match self.built.get(key).or(self.earlier.get(key)).cloned() {
            Some(built) if is_counted => return Ok(built.module),
            Some(built) => self.spend(built.steps).map(|()| built)?,
            None => {
                let before = self.steps_left;
                let module = with_stack(|| self.build(parent, key))?;
                let module = module.map(Arc::new).map_err(Arc::from);
                Built { module, steps: before - self.steps_left }
            }
        };
        self.built.insert(key.clone(), built.clone());
        Ok(built.module)
    }

    fn build(
        &mut self,
        parent: &Parent<'_>,
        key: &ModuleKey,
    ) -> Result<Result<Module, Vec<Diagnostic>>, OutOfSteps> {
        let (id, file) = (key.file, parent.analysis.imports.file(key.file).clone());
        let (specification, ports, assembly) = if let Some(graph) = file.as_circuit() {
            self.spend((graph.variables() + graph.outputs.len()) as u64 * STEPS_PER_LINE)?;
            match circuit::translate(graph, &file.name, parent.semantics) {
                Ok(translated) => translated,
                Err(fault) => {
                    let nowhere = TextRange::default();
                    return Ok(Err(vec![Diagnostic::new(Code::BadComponent, nowhere, fault)]));
                }
            }
        } else {
            let imports = parent.analysis.imports.seen_from(id);
            let files = imports.libraries().into_iter().chain([id]);
            let bytes: usize = files.map(|id| imports.file(id).source_text().len()).sum();
            self.spend(STEPS_PER_MODULE + bytes as u64 * STEPS_PER_BYTE)?;
            let (text, parse) = (file.source_text().clone(), file.parse().clone());
            let inner = self.document.child(text, parse, key.parameters.clone(), imports);
            // Its signals get the names of others, so theirs cannot collide.
            let mut errors = inner.file_errors(Collisions::Allowed, &mut Default::default());
            self.spend(shared_store(&inner.db).live_steps())?;
            let assembly = self.assemble(&inner, &mut errors).map_err(|_| OutOfSteps)?;
            if !errors.is_empty() {
                return Ok(Err(ordered(errors)));
            }
            let expanded = inner.expansion_of(Assembly::default());
            match expanded.and_then(|it| it.specification().map_err(|error| vec![error])) {
                Ok(own) => {
                    let mut own = inner.with_own_source_texts(own);
                    split_strict_1_0(&mut own);
                    let ports = inner.query(|_| Ports::of(&inner)).unwrap_or_default();
                    (own, ports, assembly)
                }
                Err(errors) => return Ok(Err(errors)),
            }
        };
        let records = specification.conjuncts.len()
            + specification.inputs.len()
            + specification.outputs.len();
        let size = STEPS_PER_INSTANCE
            + records as u64 * STEPS_PER_LINE
            + specification.arena.count() as u64 * STEPS_PER_NODE
            + assembly.instances.iter().map(|it| it.module.size).sum::<u64>();
        Ok(Ok(Module { id, file, specification, ports, assembly, size }))
    }
}

/// A component may differ from its user in strictness alone.
fn semantics_fault(outer: Semantics, file: &crate::files::SourceFile) -> Option<String> {
    let (inner, name) = (info::semantics(file.parse())?, &file.name);
    let traces = |it: Semantics| if it.variant == Variant::Finite { "finite" } else { "infinite" };
    if inner.machine != outer.machine {
        let (theirs, ours) = (inner.machine, outer.machine);
        Some(format!("the SEMANTICS of `{name}` is for {theirs}, but this file's is for {ours}"))
    } else if traces(inner) != traces(outer) {
        let (theirs, ours) = (traces(inner), traces(outer));
        Some(format!("`{name}` is about {theirs} traces, but this file about {ours} ones"))
    } else {
        None
    }
}

fn repeated_names(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut first_ranges = FxHashMap::default();
    let repeated = |entry: Entry| {
        let name = ast::Item::cast(entry.item.tree(&analysis.db).root())?.name()?;
        let range = name.range() + entry.range.start();
        let first = *first_ranges.entry(name.text()).or_insert(range);
        let message = format!("`{}` is already the name of an instance", name.text());
        let error = Diagnostic::new(Code::DuplicateName, range, message);
        (first != range).then(|| error.with_related(first, "first declared here"))
    };
    analysis.entries(Section::Components).filter_map(repeated).collect()
}
