//! Matches the bindings of an instance with the parameters and signals of its component.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_ltl::wording::{counted, grouped};
use tlsf_syntax::{Section, TextRange, ast, nearest};

use super::circuit::Grouping;
use super::ports::{Port, Ports};
use super::{Connection, Module};
use crate::db::Overrides;
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::eval::{BoundValue, InstanceValues, Shape, Wires};
use crate::files::SourceFile;

/// A component may have thousands of signals, which all fail for one reason.
const MOST_ERRORS: usize = 10;

pub(super) struct Binding<'a> {
    pub name: &'a str,
    pub range: TextRange,
}

pub(super) struct Wiring<'a> {
    pub bindings: &'a [Binding<'a>],
    pub path: TextRange,
    pub parameters: &'a [&'a str],
    pub instance: &'a InstanceValues,
}

pub(super) fn parameters_of(file: &SourceFile) -> Vec<&str> {
    let sections = file.parse().file().sections().filter(|it| it.section() == Section::Parameters);
    sections.flat_map(ast::SectionNode::items).filter_map(|it| Some(it.name()?.text())).collect()
}

impl Wiring<'_> {
    fn values(&self) -> impl Iterator<Item = (&Binding<'_>, &BoundValue)> {
        self.bindings.iter().zip(&self.instance.values)
    }

    pub fn with_variables(&self, mut error: Diagnostic) -> Diagnostic {
        if !self.instance.variables.is_empty() {
            error.message += &format!(" (with {})", self.instance.variables);
        }
        error
    }

    fn error(&self, range: TextRange, message: String) -> Diagnostic {
        self.with_variables(Diagnostic::new(Code::BadComponent, range, message))
    }

    pub fn parameter_values(&self) -> Result<Overrides, Vec<Diagnostic>> {
        let (mut values, mut errors, mut seen) =
            (Overrides::new(), Vec::new(), FxHashSet::default());
        for (&Binding { name, range }, value) in self.values() {
            match value {
                _ if !seen.insert(name) => {
                    errors.push(self.error(range, format!("`{name}` is bound twice")))
                }
                _ if !self.parameters.contains(&name) => {}
                &BoundValue::Number(number) => _ = values.insert(name.into(), number),
                _ => {
                    let rule = "needs a number that is known while expanding";
                    errors.push(self.error(range, format!("the parameter `{name}` {rule}")));
                }
            }
        }
        if errors.is_empty() { Ok(values) } else { Err(errors) }
    }

    /// `outer` are the signals of the file that has the instance.
    pub fn connections(
        &self,
        module: &Module,
        outer: &Ports,
    ) -> Result<FxHashMap<SmolStr, Connection>, Vec<Diagnostic>> {
        let bound = FxHashMap::from_iter(self.values().map(|it| (it.0.name, it)));
        let grouping = (module.file.as_circuit())
            .map(|_| Grouping::of(&module.ports, |name| bound.contains_key(name), outer));
        let ports = grouping.as_ref().map_or(&module.ports, |grouping| &grouping.ports);
        let (mut connections, mut errors) = (FxHashMap::default(), Vec::new());
        let mut missing = Vec::from_iter(ports.all.iter().filter(|port| {
            !bound.contains_key(port.wires.name.as_str()) && outer.get(&port.wires.name).is_none()
        }));
        for Binding { name, range } in self.bindings {
            if ports.get(name).is_some() || self.parameters.contains(name) {
                continue;
            }
            let names = ports.all.iter().map(|port| port.wires.name.as_str());
            let near = nearest(name, names.chain(self.parameters.iter().copied()));
            missing.retain(|port| Some(port.wires.name.as_str()) != near);
            let advice = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            let file = &module.file.name;
            let message = format!("`{file}` has no parameter or signal `{name}`{advice}");
            errors.push(self.error(*range, message));
        }
        for port in missing {
            let message = format!(
                "nothing is connected to the {}: bind it, or declare a signal of this name",
                described(port)
            );
            errors.push(self.error(self.path, message));
        }
        for port in &ports.all {
            let name = &port.wires.name;
            let (site, value, is_implicit) = match (bound.get(name.as_str()), outer.get(name)) {
                (Some(&(binding, value)), _) => (binding.range, value.clone(), false),
                (None, Some(same)) => (self.path, BoundValue::Wires(same.wires.clone()), true),
                (None, None) => continue,
            };
            match fitting(port, value, outer) {
                Ok(wires) => {
                    _ = connections.insert(name.clone(), Connection { wires, site, is_implicit })
                }
                Err(fault) => errors.push(self.error(site, fault)),
            }
        }
        if !errors.is_empty() {
            errors.truncate(MOST_ERRORS);
            return Err(errors);
        }
        Ok(match grouping {
            Some(grouping) => grouping.of_symbols(&connections),
            None => connections,
        })
    }
}

fn described(port: &Port) -> String {
    let side = if port.is_output { "output" } else { "input" };
    format!("{side} `{}` of the component", port.wires.name)
}

/// As it would be written.
pub(super) fn written(wires: &Wires) -> String {
    match wires.shape {
        Shape::Bit(Some(bit)) => format!("`{}[{bit}]`", wires.name),
        _ => format!("`{}`", wires.name),
    }
}

fn fitting(port: &Port, value: BoundValue, outer: &Ports) -> Result<Wires, String> {
    let no_signal = |text: String| {
        format!(
            "the {} connects to a signal, bus or element, but `{text}` is none; declare an output \
             that has this value",
            described(port)
        )
    };
    let wires = match value {
        BoundValue::Wires(wires) => wires,
        BoundValue::Number(number) => return Err(no_signal(number.to_string())),
        BoundValue::Other(text) => return Err(no_signal(text)),
    };
    let size = |shape: Shape| match shape.size() {
        (None, width) => counted(width.into(), "bit"),
        (Some(length), width) => {
            format!("{} × {}", grouped(length.into()), counted(width.into(), "bit"))
        }
    };
    if port.wires.shape.size() != wires.shape.size() {
        let (needed, found) = (size(port.wires.shape), size(wires.shape));
        return Err(format!(
            "the {} has {needed}, but {} has {found}",
            described(port),
            written(&wires)
        ));
    }
    if port.is_output && !outer.is_output(&wires.name) {
        return Err(format!(
            "the {} connects only to an output, but {} is an input",
            described(port),
            written(&wires)
        ));
    }
    Ok(wires)
}
