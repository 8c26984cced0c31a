//! A circuit as one header of C99 that is also C++, with no allocation and no globals.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use tlsf_ltl::export::scope::Scope;

use super::Design;
use super::fields::{Field, FieldKind, Fields, code, has_reserved_underscores, mask_and_code};
use crate::circuit::{Driver, Literal};

/// The keywords of C23 and C++23, and the macros and types that a program is likely to have in scope.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char char16_t char32_t char8_t class co_await co_return co_yield compl concept const \
    const_cast consteval constexpr constinit continue decltype default delete do double \
    dynamic_cast else enum explicit export extern false float for friend goto if inline int long \
    mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires restrict return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename \
    typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq \
    EOF NULL errno linux stderr stdin stdout uint16_t uint32_t uint8_t unix";

/// What follows the module's name in its own types and functions.
const OWN_NAMES: [&str; 5] = ["state", "inputs", "outputs", "reset", "step"];

struct Header<'a> {
    design: &'a Design<'a>,
    fields: Fields<'a>,
    /// The name of each enum, and those of its values.
    enums: Vec<(String, Vec<String>)>,
    /// The members of the two structures.
    inputs: Vec<String>,
    outputs: Vec<String>,
}

pub fn write(design: &Design, out: &mut dyn Write) -> io::Result<()> {
    let (header, name) = (Header::new(design), design.name);
    design.preface().iter().try_for_each(|line| writeln!(out, "// {line}"))?;
    writeln!(out, "// Call {name}_reset first, and then {name}_step once for each step.")?;
    writeln!(out, "#ifndef TLSF_{name}_INCLUDED\n#define TLSF_{name}_INCLUDED\n")?;
    writeln!(out, "#include <stdbool.h>\n#include <stdint.h>\n")?;
    header.write_types(out)?;
    header.write_reset(out)?;
    header.write_step(out)?;
    writeln!(out, "#endif")
}

fn is_reserved(words: &FxHashSet<&str>, name: &str) -> bool {
    let is_limit = ["INT", "UINT", "SIZE_", "PTRDIFF_", "SIG_ATOMIC_", "WCHAR_", "WINT_"]
        .iter()
        .any(|start| name.starts_with(start))
        && ["_MIN", "_MAX", "_WIDTH"].iter().any(|end| name.ends_with(end));
    let second = name.strip_prefix('_').and_then(|rest| rest.chars().next());
    let is_like_a_keyword =
        second.is_some_and(|it| it.is_ascii_uppercase()) && !name.ends_with('_');
    words.contains(name) || is_limit || is_like_a_keyword || has_reserved_underscores(name)
}

impl<'a> Header<'a> {
    fn new(design: &'a Design<'a>) -> Header<'a> {
        let (fields, words) = (Fields::of(design), FxHashSet::from_iter(RESERVED.split(' ')));
        let prefixed = |name: &str| format!("{}_{name}", design.name);
        let mut globals = Scope::new(|name| is_reserved(&words, name));
        globals.take_all(OWN_NAMES.map(prefixed));
        let mut enums = Vec::new();
        for each in &fields.enums {
            let values = globals.take_plain(each.values.iter().map(|it| prefixed(&it.name)));
            enums.push((globals.take_plain([prefixed(each.name)]).remove(0), values));
        }
        // In C++, a member would hide the type of its name.
        let is_type = |name: &str| enums.iter().any(|(kind, _)| kind == name);
        let [inputs, outputs] = [&fields.inputs, &fields.outputs].map(|side| {
            let mut members = Scope::new(|name| is_reserved(&words, name) || is_type(name));
            members.take_plain(side.iter().map(|field| field.name))
        });
        Header { design, fields, enums, inputs, outputs }
    }

    fn element_type(&self, field: &Field) -> String {
        match field.kind {
            FieldKind::Bit | FieldKind::Bus => "bool".to_owned(),
            FieldKind::Number(_) => format!("uint{}_t", type_width(field)),
            FieldKind::Enum(at) => self.enums[at].0.clone(),
        }
    }

    fn write_types(&self, out: &mut dyn Write) -> io::Result<()> {
        let name = self.design.name;
        for (each, (kind, names)) in self.fields.enums.iter().zip(&self.enums) {
            let values = each.values.iter().zip(names);
            let values = values.map(|(value, name)| format!("  {name} = {}", code(value)));
            writeln!(out, "typedef enum {{\n{}\n}} {kind};\n", Vec::from_iter(values).join(",\n"))?;
        }
        let sides = [
            ("inputs", &self.fields.inputs, &self.inputs),
            ("outputs", &self.fields.outputs, &self.outputs),
        ];
        for (side, fields, members) in sides {
            writeln!(out, "typedef struct {{")?;
            for (field, member) in fields.iter().zip(members) {
                write!(out, "  {} {member}", self.element_type(field))?;
                if field.is_array {
                    write!(out, "[{}]", field.signals.len())?;
                }
                if field.kind == FieldKind::Bus {
                    write!(out, "[{}]", field.width)?;
                }
                let remark = field.remark.as_ref().map(|remark| format!(" // {remark}"));
                writeln!(out, ";{}", remark.unwrap_or_default())?;
            }
            if fields.is_empty() {
                writeln!(out, "  bool unused; // C has no empty structure.")?;
            }
            writeln!(out, "}} {name}_{side};\n")?;
        }
        let latches = self.design.circuit.latches.len().max(1);
        writeln!(out, "typedef struct {{\n  bool latch[{latches}];\n}} {name}_state;\n")
    }

    fn write_reset(&self, out: &mut dyn Write) -> io::Result<()> {
        let Design { name, circuit, .. } = self.design;
        writeln!(out, "// Leads to step 0.")?;
        writeln!(out, "static inline void {name}_reset({name}_state *state) {{")?;
        let latches = circuit.latches.len().max(1);
        writeln!(out, "  for (uint32_t at = 0; at < {latches}; at++) state->latch[at] = false;")?;
        for (at, _) in circuit.latches.iter().enumerate().filter(|it| it.1.reset == Some(true)) {
            writeln!(out, "  state->latch[{at}] = true;")?;
        }
        writeln!(out, "}}\n")
    }

    fn write_step(&self, out: &mut dyn Write) -> io::Result<()> {
        let Design { name, circuit, .. } = self.design;
        writeln!(
            out,
            "// Makes one step. Returns whether each input is a value of its declared type."
        )?;
        writeln!(
            out,
            "static inline bool {name}_step({name}_state *state, const {name}_inputs *in, \
             {name}_outputs *out) {{"
        )?;
        let (bits, checks) = self.read_inputs();
        for (variable, _) in self.used_variables().into_iter().enumerate().filter(|it| it.1) {
            let value = match circuit.driver(2 * variable as Literal) {
                Driver::False => continue,
                Driver::Input(at) => {
                    let (signal, bit) = self.design.inputs.pins[at];
                    bits[signal][bit.unwrap_or(0) as usize].clone()
                }
                Driver::Latch(at) => format!("state->latch[{at}]"),
                // Branches would make a long function slow to compile.
                Driver::Gate([left, right]) => format!("{} & {}", operand(left), operand(right)),
            };
            writeln!(out, "  const bool v{variable} = {value};")?;
        }
        self.write_outputs(out)?;
        for (at, latch) in circuit.latches.iter().enumerate() {
            writeln!(out, "  state->latch[{at}] = {};", value(latch.next))?;
        }
        writeln!(out, "  (void)state, (void)in, (void)out;")?;
        let checks = if checks.is_empty() { "true".to_owned() } else { checks.join("\n      && ") };
        writeln!(out, "  return {checks};\n}}\n")
    }

    /// A compiler would warn of the others.
    fn used_variables(&self) -> Vec<bool> {
        let circuit = self.design.circuit;
        let mut is_used = vec![false; circuit.variables()];
        for root in circuit.roots() {
            is_used[root as usize / 2] = true;
        }
        for (at, operands) in circuit.gates.iter().enumerate().rev() {
            if is_used[circuit.gate_literal(at) as usize / 2] {
                operands.iter().for_each(|&it| is_used[it as usize / 2] = true);
            }
        }
        is_used
    }

    /// The expression for each bit of each signal, and the conditions that the values must meet.
    fn read_inputs(&self) -> (Vec<Vec<String>>, Vec<String>) {
        let (mut bits, mut checks) = (Vec::new(), Vec::new());
        for (field, member) in self.fields.inputs.iter().zip(&self.inputs) {
            for (_, place) in elements(field, &format!("in->{member}")) {
                let bit = |bit| match field.kind {
                    FieldKind::Bit => place.clone(),
                    FieldKind::Bus => format!("{place}[{bit}]"),
                    // Too wide a number must not wrap around into its range.
                    FieldKind::Number(_) if field.width < type_width(field) => {
                        format!("({place} >> {bit} & 1) || {place} > {}u", field.all_bits())
                    }
                    _ => format!("(uint32_t){place} >> {bit} & 1"),
                };
                bits.push((0..field.width).map(bit).collect());
                self.add_checks(field, &place, &mut checks);
            }
        }
        (bits, checks)
    }

    fn add_checks(&self, field: &Field, place: &str, checks: &mut Vec<String>) {
        match &field.kind {
            FieldKind::Bit | FieldKind::Bus => {}
            FieldKind::Number(bounds) => {
                if *bounds.start() > 0 {
                    checks.push(format!("{place} >= {}u", bounds.start()));
                }
                if *bounds.end() < u32::MAX >> (u32::BITS - type_width(field)) {
                    checks.push(format!("{place} <= {}u", bounds.end()));
                }
            }
            FieldKind::Enum(at) => {
                let patterns = self.fields.enums[*at].values.iter().flat_map(|it| &it.patterns);
                let matches = patterns.map(|pattern| {
                    let (mask, code) = mask_and_code(pattern);
                    match field.all_bits() & !mask {
                        0 => format!("(uint32_t){place} == {code}u"),
                        free => format!("((uint32_t){place} | {free}u) == {}u", code | free),
                    }
                });
                checks.push(format!("({})", Vec::from_iter(matches).join(" || ")));
            }
        }
    }

    fn write_outputs(&self, out: &mut dyn Write) -> io::Result<()> {
        let (circuit, pins) = (self.design.circuit, self.design.outputs.pins_by_signal());
        for (field, member) in self.fields.outputs.iter().zip(&self.outputs) {
            for (signal, place) in elements(field, &format!("out->{member}")) {
                let literal = |pin: &Option<usize>| pin.map_or(0, |pin| circuit.outputs[pin].1);
                let bits = Vec::from_iter(pins[signal].iter().map(literal));
                let number = || {
                    let terms = bits.iter().zip(0..);
                    let terms = terms.map(|(&it, bit)| format!("(uint32_t){} << {bit}", value(it)));
                    let terms = Vec::from_iter(terms).join(" | ");
                    format!("({})({terms})", self.element_type(field))
                };
                match field.kind {
                    FieldKind::Bit => writeln!(out, "  {place} = {};", value(bits[0]))?,
                    FieldKind::Bus => {
                        for (bit, &literal) in bits.iter().enumerate() {
                            writeln!(out, "  {place}[{bit}] = {};", value(literal))?;
                        }
                    }
                    FieldKind::Number(_) => writeln!(out, "  {place} = {};", number())?,
                    FieldKind::Enum(at) => {
                        writeln!(out, "  {place} = {};", number())?;
                        self.write_other_codes(at, field, &place, out)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Turns each code of a value into the one that its constant has.
    fn write_other_codes(
        &self,
        enumeration: usize,
        field: &Field,
        place: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let values = self.fields.enums[enumeration].values;
        for (value, name) in values.iter().zip(&self.enums[enumeration].1) {
            for (mask, bits) in value.patterns.iter().map(|pattern| mask_and_code(pattern)) {
                if (mask, bits) != (field.all_bits(), code(value)) {
                    writeln!(
                        out,
                        "  if (((uint32_t){place} & {mask}u) == {bits}u) {place} = {name};"
                    )?;
                }
            }
        }
        Ok(())
    }
}

fn type_width(field: &Field) -> u32 {
    field.width.next_power_of_two().max(8)
}

/// Each signal of the field, with the expression that names it.
fn elements(field: &Field, member: &str) -> Vec<(usize, String)> {
    let place = |index| if field.is_array { format!("{member}[{index}]") } else { member.into() };
    field.signals.clone().zip((0..).map(place)).collect()
}

fn value(literal: Literal) -> String {
    match literal {
        0 => "false".to_owned(),
        1 => "true".to_owned(),
        _ => format!("{}v{}", if literal % 2 == 1 { "!" } else { "" }, literal / 2),
    }
}

/// Compilers take a bare `!` beside `&` for a mistake.
fn operand(literal: Literal) -> String {
    if literal % 2 == 1 { format!("({})", value(literal)) } else { value(literal) }
}
