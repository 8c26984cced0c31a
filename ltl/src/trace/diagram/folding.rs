//! Draws the idle stretches of a long run, such as those in which a timer runs, as one column each.

use std::borrow::Cow;

use super::{Diagram, Lane};

/// A shorter run is read step by step.
const LONGEST_UNFOLDED: usize = 100;
/// Its first and last step stay, so a shorter stretch would gain little.
const SHORTEST_FOLD: usize = 8;

impl Diagram {
    /// Only for drawing: its steps are columns.
    pub(super) fn folded(&self) -> Cow<'_, Diagram> {
        if self.steps <= LONGEST_UNFOLDED {
            return Cow::Borrowed(self);
        }
        let bits = || self.inputs.iter().chain(&self.outputs).flat_map(|lane| &lane.bits);
        let is_idle = |&before: &usize, &step: &usize| {
            Some(step) != self.loop_start && bits().all(|high| high[before] == high[step])
        };
        let (mut shown, mut columns) = (Vec::new(), Vec::new());
        for stretch in Vec::from_iter(0..self.steps).chunk_by(is_idle) {
            if let [first, .., last] = *stretch
                && stretch.len() >= SHORTEST_FOLD
            {
                shown.extend([first, first, last]);
                columns.extend([Some(first), None, Some(last)]);
            } else {
                shown.extend(stretch);
                columns.extend(stretch.iter().copied().map(Some));
            }
        }
        let lanes = |lanes: &[Lane]| lanes.iter().map(|lane| lane.at(&shown)).collect();
        Cow::Owned(Diagram {
            title: self.title.clone(),
            steps: shown.len(),
            loop_start: self.loop_start.map(|start| shown.partition_point(|&step| step < start)),
            goes_on: self.goes_on,
            is_finite: self.is_finite,
            columns,
            inputs: lanes(&self.inputs),
            outputs: lanes(&self.outputs),
        })
    }

    pub(super) fn heading(&self, column: usize) -> String {
        let step = self.columns.get(column).copied().unwrap_or(Some(column));
        step.map_or("...".to_owned(), |step| step.to_string())
    }
}

impl Lane {
    fn at(&self, steps: &[usize]) -> Lane {
        fn pick<T: Clone>(values: &[T], steps: &[usize]) -> Vec<T> {
            steps.iter().filter_map(|&step| values.get(step).cloned()).collect()
        }
        Lane {
            name: self.name.clone(),
            bits: self.bits.iter().map(|high| pick(high, steps)).collect(),
            values: self.values.as_ref().map(|names| pick(names, steps)),
            numbers: pick(&self.numbers, steps),
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::formula::Arena;
    use crate::random::atoms;
    use crate::specification::{Signal, Specification};
    use crate::trace::Trace;

    #[test]
    fn an_idle_stretch_is_one_column_and_the_loop_keeps_its_start() {
        let mut arena = Arena::default();
        let light = atoms(&mut arena, &["light"])[0];
        let step = |at| FxHashSet::from_iter((1..=3000).contains(&at).then_some(light));
        let trace = Trace { steps: (0..3020).map(step).collect(), loop_start: Some(3018) };
        let outputs = vec![Signal::single("light", Default::default())];
        let specification = Specification { outputs, ..Specification::default() };
        let diagram = Diagram::new(&specification, &arena, &trace).unwrap();
        let text = diagram.text();
        let headings = Vec::from_iter(text.lines().next().unwrap().split_whitespace());
        assert_eq!(headings.join(" "), "step 0 1 ... 3000 3001 ... 3017 3018 3019");
        assert!(
            text.contains("_____/‾‾‾‾‾‾‾‾‾‾‾‾‾‾\\____") && text.contains("[loop=====]"),
            "{text}"
        );
        assert!(text.ends_with("Steps 3018 to 3019 repeat for ever.\n"));
        assert!(diagram.svg().len() < 5000);
    }
}
