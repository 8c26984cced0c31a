//! Lines above sections and MAIN that say how large the expansion is, and open it.

use tlsf_syntax::{Block, Section, TextRange};

use crate::Analysis;
use crate::eval::evaluate;
use tlsf_ltl::formula::Extent;
use tlsf_ltl::wording::{byte_size, counted};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LensAction {
    ShowSection(Section),
    ShowRun,
    ShowExplanation,
    ShowTests,
    Play,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CodeLens {
    /// The keyword.
    pub range: TextRange,
    pub title: String,
    pub action: LensAction,
}

impl CodeLens {
    /// In place of the verdict, while the search waits for its turn.
    pub fn waiting(main: TextRange) -> CodeLens {
        let title = "Waiting for another search".to_owned();
        CodeLens { range: main, title, action: LensAction::ShowExplanation }
    }
}

impl Analysis {
    pub fn code_lenses(&self) -> Vec<CodeLens> {
        let main = self.parse().file().block(Block::Main).and_then(|block| block.keyword());
        let mut lenses = Vec::from_iter(main.map(|keyword| CodeLens {
            range: keyword.range(),
            title: "Show a run".into(),
            action: LensAction::ShowRun,
        }));
        let mut steps_left = self.limits().steps.saturating_mul(2);
        for node in self
            .parse()
            .file()
            .sections()
            .filter(|node| Section::FORMULAS.contains(&node.section()))
        {
            let (mut extent, mut failed) = (Extent::default(), 0);
            for entry in self.source.entries_in(node.0.range()) {
                let evaluation =
                    (steps_left > 0).then(|| self.query(|db| evaluate(db, entry.item)));
                steps_left =
                    steps_left.saturating_sub(evaluation.map_or(0, |evaluation| evaluation.steps));
                match evaluation.filter(|evaluation| evaluation.value.is_ok()) {
                    Some(evaluation) => extent = extent + evaluation.extent,
                    None => failed += 1,
                }
            }
            let rest = if failed > 0 {
                format!(", and {} with errors", counted(failed, "item"))
            } else {
                String::new()
            };
            let title = format!(
                "{}, {}{rest}",
                counted(extent.conjuncts, "conjunct"),
                byte_size(extent.bytes)
            );
            lenses.push(CodeLens {
                range: node.keyword().range(),
                title,
                action: LensAction::ShowSection(node.section()),
            });
        }
        lenses
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{analyse, file};

    #[test]
    fn a_section_tells_its_size() {
        let lenses = analyse(&file("", "&&[0 <= i < n] r[i]; true; nope")).code_lenses();
        let titles: Vec<&str> = lenses.iter().map(|lens| lens.title.as_str()).collect();
        assert_eq!(titles, ["Show a run", "3 conjuncts, 15 bytes, and 1 item with errors"]);
    }
}
