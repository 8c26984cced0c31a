//! What is reported about a file: a message with its place, related places and fixes.

use tlsf_ltl::specification::Origin;
use tlsf_syntax::{Edit, TextRange};

pub use crate::code::{Code, Severity};
use crate::files::FileId;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Diagnostic {
    pub code: Code,
    pub range: TextRange,
    pub message: String,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
    /// For an error at an import or a component: the errors in other files that it stands for.
    pub causes: Vec<(FileId, Diagnostic)>,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Related {
    /// `None` for the file of the diagnostic.
    pub file: Option<FileId>,
    pub range: TextRange,
    pub message: String,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Diagnostic {
    pub fn new(code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        let (related, fixes, causes) = Default::default();
        Diagnostic { code, range, message: message.into(), related, fixes, causes }
    }

    /// At the item of a conjunct; for one of a component, with a link to its line in that file.
    pub(crate) fn at_origin(code: Code, origin: &Origin, message: String) -> Diagnostic {
        let related = origin.component_line().map(|line| Related {
            file: Some(FileId(line.file)),
            range: line.item,
            message: "the line in the component".to_owned(),
        });
        Diagnostic {
            related: Vec::from_iter(related),
            ..Diagnostic::new(code, origin.item, message)
        }
    }

    pub fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { file: None, range, message: message.into() });
        self
    }

    pub fn with_fix(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect() });
        self
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }
}
