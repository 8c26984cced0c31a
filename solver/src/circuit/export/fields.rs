//! The signals of a circuit as the typed variables of a programming language.

use std::ops::{Range, RangeInclusive};

use tlsf_ltl::formula::split_element;
use tlsf_ltl::specification::{EnumValue, Signal};

use super::design::{Design, Ports};
use crate::circuit::{ALIVE, DONE};
use crate::collections::FxIndexSet;

/// The value of a wider enum is no `int` of C, so that its signals are plain buses.
const WIDEST_ENUM: u32 = 31;

pub struct Field<'a> {
    pub name: &'a str,
    pub kind: FieldKind,
    /// Its signals among the ports: one, or the elements of an array.
    pub signals: Range<usize>,
    pub is_array: bool,
    /// The bits of each of these.
    pub width: u32,
    pub remark: Option<String>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum FieldKind {
    Bit,
    Bus,
    Number(RangeInclusive<u32>),
    /// Its place among the enums.
    Enum(usize),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Enumeration<'a> {
    pub name: &'a str,
    pub values: &'a [EnumValue],
}

pub struct Fields<'a> {
    pub inputs: Vec<Field<'a>>,
    pub outputs: Vec<Field<'a>>,
    pub enums: FxIndexSet<Enumeration<'a>>,
}

impl<'a> Fields<'a> {
    pub fn of(design: &'a Design) -> Fields<'a> {
        let mut enums = FxIndexSet::default();
        let inputs = fields(&design.inputs, &mut enums);
        let outputs = fields(&design.outputs, &mut enums);
        Fields { inputs, outputs, enums }
    }
}

fn fields<'a>(ports: &'a Ports, enums: &mut FxIndexSet<Enumeration<'a>>) -> Vec<Field<'a>> {
    let stem = |signal: &'a Signal| split_element(&signal.name).map_or(&*signal.name, |it| it.0);
    let mut fields: Vec<Field> = Vec::new();
    for (at, signal) in ports.signals.iter().enumerate() {
        let name = stem(signal);
        if let Some(array) = fields.last_mut().filter(|last| last.name == name) {
            array.signals.end += 1;
            continue;
        }
        let kind = match (signal.width, &signal.bounds) {
            (None, _) => FieldKind::Bit,
            (_, Some(bounds)) => FieldKind::Number(bounds.clone()),
            (Some(width), _) if signal.values.is_empty() || width > WIDEST_ENUM => FieldKind::Bus,
            _ => {
                let (name, values) = (signal.enum_name.as_str(), &signal.values[..]);
                FieldKind::Enum(enums.insert_full(Enumeration { name, values }).0)
            }
        };
        let remark = match &kind {
            FieldKind::Number(bounds) => Some(format!("{} to {}", bounds.start(), bounds.end())),
            _ => ports.remark(signal),
        };
        let (is_array, width) = (name != signal.name, signal.width.unwrap_or(1));
        fields.push(Field { name, kind, signals: at..at + 1, is_array, width, remark });
    }
    fields
}

impl Field<'_> {
    /// The largest number that its bits hold, for a number or an enum.
    pub fn all_bits(&self) -> u32 {
        u32::MAX >> (u32::BITS - self.width)
    }
}

/// The bits that a pattern fixes, and those that it sets, as numbers.
pub fn mask_and_code(pattern: &str) -> (u32, u32) {
    let number = |is_set: fn(u8) -> bool| {
        pattern.bytes().rev().fold(0, |number, digit| number << 1 | u32::from(is_set(digit)))
    };
    (number(|digit| digit != b'*'), number(|digit| digit == b'1'))
}

/// What stands for a value: its first pattern, with the free bits low.
pub fn code(value: &EnumValue) -> u32 {
    mask_and_code(&value.patterns[0]).1
}

/// C and Python both keep such names for themselves, but have none that ends in three underscores.
pub fn has_reserved_underscores(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("___") && name != ALIVE && name != DONE
}
