//! The comment `//STATUS : realizable`, in which SYNTCOMP's files state their verdict.

use tlsf_syntax::{Edit, SyntaxKind, TextRange, TextSize};

use crate::{Analysis, Code, Diagnostic, Fix};

const KEY: &str = "STATUS";

struct Status {
    comment: TextRange,
    word: TextRange,
}

impl Analysis {
    fn statuses(&self) -> impl Iterator<Item = Status> {
        self.text().match_indices(KEY).filter_map(|(offset, _)| {
            let offset = TextSize::new(offset as u32);
            let comment = self.parse().tree().root().token_at(offset)?;
            let rest = comment.text().strip_prefix("//")?.trim_start();
            let is_first = comment.range().end() - TextSize::of(rest) == offset;
            let value = rest.strip_prefix(KEY)?.trim_start().strip_prefix(':')?.trim_start();
            let start = comment.range().end() - TextSize::of(value);
            let word = TextRange::at(start, TextSize::of(value.trim_end()));
            let comment = (is_first && comment.kind() == SyntaxKind::Comment).then_some(comment)?;
            Some(Status { comment: comment.range(), word })
        })
    }

    pub(super) fn repeated_statuses(&self) -> Vec<Diagnostic> {
        let mut statuses = self.statuses();
        let Some(first) = statuses.next() else { return Vec::new() };
        let message = "the file has a STATUS comment already; tools differ in which one they read";
        let warning = |it: Status| {
            Diagnostic::new(Code::WrongStatus, it.comment, message)
                .with_related(first.comment, "the first STATUS comment")
        };
        statuses.map(warning).collect()
    }

    /// A status speaks of the file's own parameters, so under overrides none is wrong.
    pub(crate) fn contradicted_status(&self, realizable: bool) -> Vec<Diagnostic> {
        let words = ["unrealizable", "realizable"];
        let (verdict, opposite) = (words[usize::from(realizable)], words[usize::from(!realizable)]);
        let is_wrong = |it: &Status| {
            self.overrides().is_empty() && self.slice(it.word).eq_ignore_ascii_case(opposite)
        };
        let warning = |it: Status| {
            let message = format!("this comment says {opposite}, but the file is {verdict}");
            let title = format!("Change the status to `{verdict}`");
            let fixes = vec![Fix { title, edits: vec![Edit::replace(it.word, verdict)] }];
            Diagnostic { fixes, ..Diagnostic::new(Code::WrongStatus, it.comment, message) }
        };
        self.statuses().filter(is_wrong).map(warning).collect()
    }
}
