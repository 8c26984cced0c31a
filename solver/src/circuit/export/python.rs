//! A circuit as one typed module of Python 3.9 that needs only the standard library.

use std::io::{self, Write};

use tlsf_ltl::export::scope::Scope;

use super::Design;
use super::fields::{Field, FieldKind, Fields, code, has_reserved_underscores, mask_and_code};
use crate::circuit::{Driver, Literal};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";
/// What the body of `step` and that of `Outputs` refer to, beside the enums.
const STEP_NAMES: &str =
    "self Outputs _bit _bits _builtins _code _each _logic _member _number _value";
/// What the rest of the module refers to.
const MODULE_NAMES: &str = "Any Callable Controller CounterStrategy Enum Monitor Sequence \
    TypeError TypeVar Union ValueError _E _PATTERNS bool dataclass dict enumerate index int isinstance \
    len list object range str sum tuple type";

/// To a type checker, an output of one of these names hides the type in the rest of `Outputs`.
const BUILTIN_TYPES: [&str; 3] = ["bool", "int", "list"];

const IMPORTS: &str = "from dataclasses import dataclass
from enum import Enum
from operator import index
from typing import Any, Callable, Sequence, TypeVar, Union
";

const HELPERS: &str = r#"_E = TypeVar("_E", bound=Enum)


def _bit(name: str, value: Any) -> list[bool]:
    if value not in (False, True):
        raise ValueError(f"{name} must be False or True, not {value!r}")
    return [bool(value)]


def _bits(name: str, value: Any, width: int, least: int, most: int) -> list[bool]:
    try:
        number = index(value)
    except TypeError:
        number = -1
    if not least <= number <= most:
        raise ValueError(f"{name} must be an integer from {least} to {most}, not {value!r}")
    return [number >> bit & 1 == 1 for bit in range(width)]


def _code(name: str, value: Any, width: int, kind: Any, may_be_nameless: bool) -> list[bool]:
    # A controller and its monitor each have a class of their own for one enum.
    is_member = isinstance(value, Enum) and type(value).__name__ == kind.__name__
    code = value._value_ if is_member else value
    if not may_be_nameless and code not in [member._value_ for member in kind]:
        raise ValueError(f"{name} must be a member of {kind.__name__}, not {value!r}")
    return _bits(name, code, width, 0, 2**width - 1)


def _each(name: str, values: Any, length: int, encode: Callable[..., list[bool]], *limits: Any) -> list[bool]:
    try:
        fits = len(values) == length
    except TypeError:
        fits = False
    if not fits:
        raise ValueError(f"{name} must be a sequence of length {length}, not {values!r}")
    return [bit for at, value in enumerate(values) for bit in encode(f"{name}[{at}]", value, *limits)]


def _number(bits: list[bool]) -> int:
    return sum(bit << at for at, bit in enumerate(bits))


def _member(kind: "type[_E]", bits: list[bool]) -> _E:
    code = _number(bits)
    for mask, fixed, value in _PATTERNS[kind]:
        if code & mask == fixed:
            return kind(value)
    # After a broken assumption, the circuit may give a code that no value has.
    nameless = object.__new__(kind)
    nameless._name_, nameless._value_ = f"<{code}>", code
    return nameless
"#;

struct Script<'a> {
    design: &'a Design<'a>,
    fields: Fields<'a>,
    enums: Vec<String>,
    parameters: Vec<String>,
    attributes: Vec<String>,
}

pub fn write(design: &Design, out: &mut dyn Write) -> io::Result<()> {
    let script = Script::new(design);
    let [_, default_name, class] = design.role.names();
    let mut lines = design.preface();
    lines.insert(1, String::new());
    lines.push(format!("Make a {class}, and call its step() once for each step."));
    // A comment in the first lines could declare an encoding.
    let text = lines.join("\n").replace('\\', "\\\\").replace("\"\"", "\"\\\"");
    writeln!(out, "\"\"\"{text}\n\"\"\"\n")?;
    if BUILTIN_TYPES.iter().any(|name| script.is_attribute(name)) {
        writeln!(out, "import builtins as _builtins")?;
    }
    writeln!(out, "{IMPORTS}\n")?;
    script.write_types(out)?;
    script.write_class(class, out)?;
    if design.name != default_name && design.name != class {
        let mut globals = Scope::new(|name| is_global(name) || script.is_enum(name));
        writeln!(out, "{} = {class}\n\n", globals.take(design.name))?;
    }
    script.write_patterns(out)?;
    writeln!(out, "{HELPERS}\n")?;
    script.write_logic(out)
}

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

fn is_reserved(name: &str) -> bool {
    is_among(KEYWORDS, name) || has_reserved_underscores(name)
}

fn is_global(name: &str) -> bool {
    is_reserved(name) || is_among(STEP_NAMES, name) || is_among(MODULE_NAMES, name)
}

/// An enum keeps `name`, `_name_` and their like for itself.
fn is_reserved_in_enum(name: &str) -> bool {
    let is_framed = name.starts_with('_') && name.ends_with('_') && !name.ends_with("__");
    is_reserved(name) || is_framed || is_among("mro name value", name)
}

impl<'a> Script<'a> {
    fn new(design: &'a Design<'a>) -> Script<'a> {
        let fields = Fields::of(design);
        let enums = Scope::new(is_global).take_plain(fields.enums.iter().map(|it| it.name));
        let is_used = |name: &str| is_among(STEP_NAMES, name) || enums.iter().any(|it| it == name);
        let [parameters, attributes] = [&fields.inputs, &fields.outputs].map(|side| {
            let mut scope = Scope::new(|name| is_reserved(name) || is_used(name));
            scope.take_plain(side.iter().map(|field| field.name))
        });
        Script { design, fields, enums, parameters, attributes }
    }

    fn is_enum(&self, name: &str) -> bool {
        self.enums.iter().any(|it| it == name)
    }

    fn is_attribute(&self, name: &str) -> bool {
        self.attributes.iter().any(|it| it == name)
    }

    fn annotation(&self, field: &Field, is_input: bool) -> String {
        let builtin = |name: &str| {
            let is_hidden = !is_input && self.is_attribute(name);
            if is_hidden { format!("_builtins.{name}") } else { name.to_owned() }
        };
        let sequence = if is_input { "Sequence".to_owned() } else { builtin("list") };
        let list = |of: &str| format!("{sequence}[{of}]");
        let element = match field.kind {
            FieldKind::Bit => builtin("bool"),
            FieldKind::Bus => list(&builtin("bool")),
            FieldKind::Number(_) => builtin("int"),
            FieldKind::Enum(_) if self.design.role.is_monitor() => "Union[Enum, int]".to_owned(),
            FieldKind::Enum(at) => self.enums[at].clone(),
        };
        if field.is_array { list(&element) } else { element }
    }

    fn write_types(&self, out: &mut dyn Write) -> io::Result<()> {
        for (each, class) in self.fields.enums.iter().zip(&self.enums) {
            writeln!(out, "class {class}(Enum):")?;
            let names = each.values.iter().map(|value| &value.name);
            let names = Scope::new(is_reserved_in_enum).take_plain(names);
            for (value, name) in each.values.iter().zip(names) {
                writeln!(out, "    {name} = {}", code(value))?;
            }
            writeln!(out, "\n")?;
        }
        writeln!(out, "@dataclass(frozen=True)\nclass Outputs:")?;
        writeln!(out, "    \"\"\"The outputs of one step.\"\"\"\n")?;
        for (field, name) in self.fields.outputs.iter().zip(&self.attributes) {
            writeln!(out, "    {name}: {}{}", self.annotation(field, false), comment(field))?;
        }
        writeln!(out, "\n")
    }

    fn write_class(&self, class: &str, out: &mut dyn Write) -> io::Result<()> {
        let latches = &self.design.circuit.latches;
        writeln!(out, "class {class}:")?;
        writeln!(out, "    def __init__(self) -> None:\n        self.reset()\n")?;
        writeln!(out, "    def reset(self) -> None:\n        \"\"\"Leads to step 0.\"\"\"")?;
        writeln!(out, "        self._state = [False] * {}", latches.len())?;
        for (at, _) in latches.iter().enumerate().filter(|it| it.1.reset == Some(true)) {
            writeln!(out, "        self._state[{at}] = True")?;
        }
        writeln!(out, "\n    def step(\n        self,")?;
        if !self.parameters.is_empty() {
            writeln!(out, "        *,")?;
        }
        let inputs = || self.fields.inputs.iter().zip(&self.parameters);
        for (field, name) in inputs() {
            writeln!(out, "        {name}: {},{}", self.annotation(field, true), comment(field))?;
        }
        writeln!(out, "    ) -> Outputs:")?;
        writeln!(
            out,
            "        \"\"\"Makes one step, or raises ValueError for a value out of range and makes none.\"\"\""
        )?;
        writeln!(out, "        _value, self._state = _logic(self._state, [")?;
        for (field, name) in inputs() {
            writeln!(out, "            *{},", self.encoding(field, name))?;
        }
        writeln!(out, "        ])\n        return Outputs(")?;
        let mut start = 0;
        for (field, name) in self.fields.outputs.iter().zip(&self.attributes) {
            writeln!(out, "            {name}={},", self.decoding(field, start))?;
            start += field.signals.len() * field.width as usize;
        }
        writeln!(out, "        )\n\n")
    }

    /// A call that checks the parameter and gives its bits. A monitor takes all that fits into
    /// these, since it has an output for a value out of range.
    fn encoding(&self, field: &Field, name: &str) -> String {
        let (width, is_monitor) = (field.width, self.design.role.is_monitor());
        let (function, limits) = match &field.kind {
            FieldKind::Bit => ("_bit", String::new()),
            FieldKind::Bus => ("_each", format!(", {width}, _bit")),
            FieldKind::Number(_) if is_monitor => {
                ("_bits", format!(", {width}, 0, {}", field.all_bits()))
            }
            FieldKind::Number(it) => ("_bits", format!(", {width}, {}, {}", it.start(), it.end())),
            FieldKind::Enum(at) => {
                let is_monitor = if is_monitor { "True" } else { "False" };
                ("_code", format!(", {width}, {}, {is_monitor}", self.enums[*at]))
            }
        };
        match field.is_array {
            true => {
                format!("_each(\"{name}\", {name}, {}, {function}{limits})", field.signals.len())
            }
            false => format!("{function}(\"{name}\", {name}{limits})"),
        }
    }

    /// The field's bits are those of `_value` from `start` on.
    fn decoding(&self, field: &Field, start: usize) -> String {
        let element = |index: usize| {
            let (width, start) = (field.width as usize, start + index * field.width as usize);
            let bits = format!("_value[{start}:{}]", start + width);
            match field.kind {
                FieldKind::Bit => format!("_value[{start}]"),
                FieldKind::Bus => bits,
                FieldKind::Number(_) => format!("_number({bits})"),
                FieldKind::Enum(at) => format!("_member({}, {bits})", self.enums[at]),
            }
        };
        let elements = Vec::from_iter((0..field.signals.len()).map(element)).join(", ");
        if field.is_array { format!("[{elements}]") } else { elements }
    }

    fn write_patterns(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "# The bits that each pattern of an enum fixes, those that it sets, and its value."
        )?;
        writeln!(out, "_PATTERNS: dict[Any, list[tuple[int, int, int]]] = {{")?;
        for (each, class) in self.fields.enums.iter().zip(&self.enums) {
            let mut rows = Vec::new();
            for value in each.values {
                let patterns = value.patterns.iter().map(|pattern| mask_and_code(pattern));
                rows.extend(
                    patterns.map(|(mask, bits)| format!("({mask}, {bits}, {})", code(value))),
                );
            }
            writeln!(out, "    {class}: [{}],", rows.join(", "))?;
        }
        writeln!(out, "}}")
    }

    fn write_logic(&self, out: &mut dyn Write) -> io::Result<()> {
        let Design { circuit, inputs, outputs, .. } = self.design;
        let mut places = vec![0; circuit.inputs.len()];
        for (place, pin) in inputs.pins_by_signal().into_iter().flatten().enumerate() {
            pin.inspect(|&pin| places[pin] = place);
        }
        let value = |literal: Literal| {
            let name = match circuit.driver(literal) {
                Driver::False => return ["False", "True"][literal as usize].to_owned(),
                Driver::Input(at) => format!("inputs[{}]", places[at]),
                Driver::Latch(at) => format!("state[{at}]"),
                Driver::Gate(_) => format!("v{}", literal / 2),
            };
            if literal % 2 == 1 { format!("not {name}") } else { name }
        };
        writeln!(
            out,
            "def _logic(state: list[bool], inputs: list[bool]) -> tuple[list[bool], list[bool]]:"
        )?;
        writeln!(out, "    \"\"\"The bits of the outputs, and the next state.\"\"\"")?;
        for (at, &[left, right]) in circuit.gates.iter().enumerate() {
            let gate = value(circuit.gate_literal(at));
            writeln!(out, "    {gate} = {} and {}", value(left), value(right))?;
        }
        writeln!(out, "    return [")?;
        for pin in outputs.pins_by_signal().into_iter().flatten() {
            writeln!(out, "        {},", value(pin.map_or(0, |pin| circuit.outputs[pin].1)))?;
        }
        writeln!(out, "    ], [")?;
        circuit.latches.iter().try_for_each(|it| writeln!(out, "        {},", value(it.next)))?;
        writeln!(out, "    ]")
    }
}

fn comment(field: &Field) -> String {
    field.remark.as_ref().map_or(String::new(), |remark| format!("  # {remark}"))
}
