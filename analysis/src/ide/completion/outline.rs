//! What stands around the items: blocks, sections, and the fields of INFO with their values.

use tlsf_syntax::{Block, Field, Section, Token, ast};

use super::{Completion, CompletionKind, Cursor};

const INFO: &str = "INFO {
\tTITLE:       \"${1:Title}\"
\tDESCRIPTION: \"${2:What it is about}\"
\tSEMANTICS:   ${3:Mealy}
\tTARGET:      ${4:Mealy}
}";

const GLOBAL: &str = "GLOBAL {
\tPARAMETERS {
\t\t${5:n} = ${6:2};
\t}
}";

const MAIN: &str = "MAIN {
\tINPUTS {
\t\t${7:request};
\t}

\tOUTPUTS {
\t\t${8:grant};
\t}

\tGUARANTEE {
\t\tG (${7:request} -> F ${8:grant});$0
\t}
}";

const MAIN_WITH_BUSES: &str = "MAIN {
\tINPUTS {
\t\t${7:request}[${5:n}];
\t}

\tOUTPUTS {
\t\t${8:grant}[${5:n}];
\t}

\tGUARANTEE {
\t\t&&[0 <= i < ${5:n}] G (${7:request}[i] -> F ${8:grant}[i]);$0
\t}
}";

const ENUM: &str = "enum ${1:Name} =\n\t${2:FIRST}: ${3:0}\n\t${4:SECOND}: ${5:1};";

const FUNCTION: &str =
    "${1:name}(${2:k}) =\n\t${2:k} == ${3:0} : ${4:true}\n\totherwise : ${5:false};";

const MACHINES: [(&str, &str); 2] = [
    ("Mealy", "The outputs of a step may depend on the inputs of that step."),
    ("Moore", "The outputs of a step depend only on earlier inputs."),
];

const VARIANTS: [(&str, &str); 2] = [
    ("Strict", "ASSERT must hold for as long as REQUIRE has held, as in GR(1)."),
    ("Finite", "Traces are finite: `X` holds in the last step, and `X[!]` does not."),
];

impl Cursor<'_> {
    /// Those that the file lacks and that keep the order; in an empty file, all at once too.
    pub(super) fn blocks(&self) -> Vec<Completion> {
        let nodes = self.analysis.parse().file().blocks();
        let others: Vec<_> =
            nodes.filter(|node| !node.keyword().is_some_and(|it| self.is_at(it))).collect();
        let has_main = others.iter().any(|other| other.block() == Some(Block::Main));
        let keeps_order = |&block: &Block| {
            (has_main || block != Block::Scenarios)
                && others.iter().all(|other| match other.block() {
                    Some(other_block) if other.0.range().start() < self.word.start() => {
                        other_block < block
                    }
                    other_block => other_block.is_none_or(|other_block| block < other_block),
                })
        };
        let complete = |block: Block| {
            let snippet = match block {
                Block::Info => INFO.into(),
                _ => braces(block.keyword()),
            };
            self.keyword(block.keyword(), block.role(), '{', snippet)
        };
        let files = others.is_empty().then(whole_files).into_iter().flatten();
        files.chain(Block::ALL.into_iter().filter(keeps_order).map(complete)).collect()
    }

    /// Those that the block lacks first, and each under its usual keyword first.
    pub(super) fn sections(&self, node: ast::BlockNode<'_>) -> Vec<Completion> {
        let block = node.block().unwrap_or(Block::Main);
        let is_present = |section| {
            node.sections().any(|other| other.section() == section && !self.is_at(other.keyword()))
        };
        let fitting = Section::ALL.into_iter().filter(|section| section.home() == block);
        let mut keywords: Vec<_> = fitting
            .flat_map(|section| section.keywords().iter().map(move |&keyword| (section, keyword)))
            .collect();
        keywords.sort_by_cached_key(|&(section, keyword)| {
            (keyword != section.keyword(), is_present(section))
        });
        let complete = |(section, keyword): (Section, &str)| {
            self.keyword(keyword, section.role(), '{', braces(keyword))
        };
        keywords.into_iter().map(complete).collect()
    }

    pub(super) fn fields(&self, info: ast::BlockNode<'_>) -> Vec<Completion> {
        let is_missing = |&field: &Field| {
            !info.fields().any(|other| other.field() == field && !self.is_at(other.keyword()))
        };
        let complete = |field: Field| {
            let value = match field {
                Field::Title | Field::Description => "\"$1\"",
                Field::Semantics | Field::Target => "${1:Mealy}",
                Field::Tags => "$0",
            };
            let snippet = format!("{:13}{value}", format!("{}:", field.keyword()));
            self.keyword(field.keyword(), field.role(), ':', snippet)
        };
        Field::ALL.into_iter().filter(is_missing).map(complete).collect()
    }

    pub(super) fn values(&self, field: Field, first: Option<&str>) -> Vec<Completion> {
        let value = |(word, meaning): (&str, &str)| {
            Completion::new(word, CompletionKind::Value).explained(meaning)
        };
        match first {
            Some(first) if MACHINES.iter().any(|&(machine, _)| machine == first) => {
                VARIANTS.map(value).into()
            }
            None if field == Field::Semantics && !self.is_before(',') => {
                let pairs = VARIANTS.into_iter().flat_map(|(variant, meaning)| {
                    MACHINES.map(|(machine, _)| value((&format!("{machine},{variant}"), meaning)))
                });
                MACHINES.map(value).into_iter().chain(pairs).collect()
            }
            _ => MACHINES.map(value).into(),
        }
    }

    pub(super) fn definitions(&self) -> Vec<Completion> {
        let meaning =
            "Names for the values of a bus. The leftmost bit is bit 0, and `*` is either.";
        let line_ends = self.is_before('\n') || self.is_before('\r') || self.is_before('}');
        let keyword = Completion::new("enum", CompletionKind::Keyword).explained(meaning);
        if !line_ends {
            return vec![keyword];
        }
        let function = Completion::new("function", CompletionKind::Template);
        vec![
            Completion { snippet: Some(ENUM.into()), ..keyword },
            Completion {
                snippet: Some(FUNCTION.into()),
                ..function.explained("A definition by cases.")
            },
        ]
    }

    fn is_at(&self, token: Token<'_>) -> bool {
        token.range() == self.word
    }

    /// With its snippet, unless the sign that this would bring is there already.
    fn keyword(&self, word: &str, role: &str, sign: char, snippet: String) -> Completion {
        let keyword = Completion::new(word, CompletionKind::Keyword).explained(role);
        Completion { snippet: (!self.is_before(sign)).then_some(snippet), ..keyword }
    }
}

fn braces(keyword: &str) -> String {
    format!("{keyword} {{\n\t$0\n}}")
}

pub fn whole_files() -> [Completion; 2] {
    let file = |label: &str, meaning, blocks: &[&str]| Completion {
        snippet: Some(blocks.join("\n\n") + "\n"),
        ..Completion::new(label, CompletionKind::Template).explained(meaning)
    };
    [
        file("specification", "A whole file with one input and one output.", &[INFO, MAIN]),
        file(
            "specification with a parameter",
            "A whole file with buses whose width is a parameter.",
            &[INFO, GLOBAL, MAIN_WITH_BUSES],
        ),
    ]
}
