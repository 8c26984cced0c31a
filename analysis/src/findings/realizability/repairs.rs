//! Writes a repair as an item in the file's own names, and as the edit that adds it.

use rustc_hash::FxHashSet;
use tlsf_ltl::specification::{Section, Signal, Specification};
use tlsf_ltl::wording::listed;
use tlsf_solver::queries::explanation::{Condition, Index, Repair};
use tlsf_syntax::Edit;

use super::{Change, NewAssumption, Suggestion};
use crate::diagnostics::insertion;
use crate::hir::lower::body;
use crate::{Analysis, Fix};

/// Stands for the item in an edit that is made before the item is known.
const PLACEHOLDER: &str = "\0";

pub struct RepairWriter {
    places: Vec<Place>,
    /// A later section would change how a strict file is read, and what older tools accept.
    is_1_0: bool,
    /// For each input that is a bus, an expression for its width.
    widths: Vec<String>,
    /// Two names that shadow nothing.
    variables: [String; 2],
}

/// Where the repairs for a section go.
struct Place {
    section: Section,
    keyword: &'static str,
    edits: Vec<Edit>,
}

impl RepairWriter {
    pub fn new(analysis: &Analysis, inputs: &[Signal]) -> RepairWriter {
        use tlsf_syntax::Section as Written;
        let is_1_0 = analysis.has_only_1_0_sections();
        let place = |(section, written): (Section, Written)| {
            let (written, keyword) = if is_1_0 {
                (Written::Assume, "ASSUMPTIONS")
            } else {
                (written, section.keyword())
            };
            let edits = insertion::append_under(analysis, written, keyword, PLACEHOLDER)?;
            Some(Place { section, keyword, edits })
        };
        let places = [
            (Section::Initially, Written::Initially),
            (Section::Require, Written::Require),
            (Section::Assume, Written::Assume),
        ];
        let mut taken = FxHashSet::default();
        for entry in analysis.source.entries.iter().filter(|it| !it.section.holds_formulas()) {
            let body = body(&analysis.db, entry.item);
            taken.extend(body.name.iter().chain(body.enum_values().iter().map(|it| &it.name)));
        }
        let names = ["i", "j", "k", "l"].map(str::to_owned).into_iter();
        let mut free = names.chain((0u64..).map(|number| format!("i{number}")));
        let mut variable =
            || free.find(|name| !taken.iter().any(|it| *it == name)).unwrap_or_default();
        RepairWriter {
            places: places.into_iter().filter_map(place).collect(),
            is_1_0,
            widths: inputs.iter().map(|input| width(analysis, input)).collect(),
            variables: [variable(), variable()],
        }
    }

    /// One suggestion that adds them all.
    pub fn write(&self, specification: &Specification, repairs: &[Repair]) -> Option<Suggestion> {
        let mut placed = Vec::new();
        for &repair in repairs {
            let place = self.places.iter().find(|place| place.section == repair.section())?;
            placed.push((place, self.item(specification, repair)));
        }
        placed.sort_by_key(|(place, _)| place.section);
        let (mut edits, mut titles) = (Vec::new(), Vec::new());
        for group in placed.chunk_by(|(one, _), (other, _)| one.keyword == other.keyword) {
            let (place, items) = (group[0].0, Vec::from_iter(group.iter().map(|it| it.1.as_str())));
            edits.extend(place.edits.iter().map(|edit| filled(edit, &items)));
            let quoted = listed(items.iter().map(|item| format!("`{item}`")));
            titles.push(format!("{quoted} to {}", place.keyword));
        }
        edits.sort_by_key(|edit| edit.range.start());
        let added = placed
            .into_iter()
            .map(|(place, item)| NewAssumption { section: place.keyword.to_owned(), item });
        let fix = Fix { title: format!("Add {}", listed(titles)), edits };
        Some(Suggestion { change: Change::Assumptions(added.collect()), fix })
    }

    fn item(&self, specification: &Specification, repair: Repair) -> String {
        let [i, j] = &self.variables;
        let input = |condition| self.condition(&specification.inputs, condition);
        let output = |condition| self.condition(&specification.outputs, condition);
        let negated =
            |condition: Condition| input(Condition { holds: !condition.holds, ..condition });
        let is_value =
            |condition: Condition| matches!(condition.index, Index::Value(_) | Index::AtLeast(_));
        let mut text = match repair {
            Repair::Fairness(condition) => format!("G F {}", operand(input(condition))),
            Repair::Initial(condition) | Repair::Bound(condition) => input(condition),
            Repair::Exclusion(one, other) => match (one.holds, other.holds) {
                (false, false) => format!("!({} && {})", negated(one), negated(other)),
                (false, true) => format!("{} -> {}", negated(one), input(other)),
                (true, false) => format!("{} -> {}", negated(other), input(one)),
                (true, true) if is_value(other) => format!("{} -> {}", negated(other), input(one)),
                (true, true) => format!("{} || {}", input(one), input(other)),
            },
            Repair::AtMostOne(bus) => {
                let name = &specification.inputs[bus].name;
                format!("!({name}[{i}] && {name}[{j}])")
            }
            Repair::Response { trigger, answer } => {
                format!("G ({} -> F {})", output(trigger), operand(input(answer)))
            }
            Repair::Spacing { pause, steps } => {
                let window = if steps == 1 { "X".to_owned() } else { format!("G[1:{steps}]") };
                format!("{} -> {window} {}", negated(pause), operand(input(pause)))
            }
            Repair::PromptResponse { trigger, answer } => {
                format!("{} -> X {}", output(trigger), operand(input(answer)))
            }
        };
        if self.is_1_0 && repair.section() == Section::Require {
            text = format!("G {}", operand(text));
        }
        let Some(each) = repair.demands().into_iter().find(|it| it.index == Index::Each) else {
            return text;
        };
        let width = &self.widths[each.signal];
        match repair {
            Repair::AtMostOne(_) => format!("&&[0 <= {i} < {width}, {i} < {j} < {width}] {text}"),
            _ => format!("&&[0 <= {i} < {width}] {}", operand(text)),
        }
    }

    fn condition(&self, signals: &[Signal], condition: Condition) -> String {
        let Signal { name, values, .. } = &signals[condition.signal];
        let sign = if condition.holds { "" } else { "!" };
        match condition.index {
            Index::Single => format!("{sign}{name}"),
            Index::Bit(bit) => format!("{sign}{name}[{bit}]"),
            Index::Each => format!("{sign}{name}[{}]", self.variables[0]),
            Index::AtLeast(bound) => {
                format!("{name} {} {bound}", if condition.holds { ">=" } else { "<" })
            }
            Index::Value(value) if condition.holds => format!("{name} == {}", values[value].name),
            Index::Value(value) => format!("{name} != {}", values[value].name),
        }
    }
}

/// Each item is set off from the one before as the first is.
fn filled(edit: &Edit, items: &[&str]) -> Edit {
    let Some((before, after)) = edit.text.split_once(PLACEHOLDER) else { return edit.clone() };
    let gap = &before[before.trim_end().len()..];
    Edit { range: edit.range, text: format!("{before}{};{after}", items.join(&format!(";{gap}"))) }
}

/// In parentheses, unless it is a signal or starts with a prefix operator that spans it.
fn operand(text: String) -> String {
    let is_closed = !text.contains(' ') || text.starts_with("G ") || text.starts_with("!(");
    if is_closed { text } else { format!("({text})") }
}

/// The name in `r[n]`, or else `SIZEOF r`.
fn width(analysis: &Analysis, input: &Signal) -> String {
    let after = &analysis.text()[input.range.end().into()..];
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if let Some(inside) = after.strip_prefix('[')
        && let Some((name, rest)) =
            inside.find(|c| !is_name_part(c)).map(|end| inside.split_at(end))
        && rest.starts_with(']')
        && name.starts_with(char::is_alphabetic)
    {
        return name.to_owned();
    }
    format!("SIZEOF {}", input.name)
}
