//! The other files that a document needs: libraries, specifications and circuits.
//!
//! This crate reads none itself. A [`FileReader`] hands them over, and [`Imports`] holds them with
//! the links between them.

mod linker;
mod reference;

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use serde::{Deserialize, Serialize};
use tlsf_solver::circuit::Aig;
use tlsf_syntax::{Parse, TextSize};

use crate::code::Code;
use crate::db::Limits;
pub(crate) use linker::DEEPEST_NESTING;
pub(crate) use reference::Reference;

pub(crate) const PATTERNS: &str = "patterns";

/// The libraries inside the binary.
pub(crate) static BUILT_IN: LazyLock<[Arc<SourceFile>; 1]> = LazyLock::new(|| {
    let text = Arc::new(include_str!("../patterns.tlsf").to_owned());
    let file = SourceFile::text(PATTERNS.to_owned(), None, text, Limits::default());
    [Arc::new(file)]
});

pub trait FileReader {
    /// Two paths that lead to one file must give it with the same [`SourceFile::path`].
    fn read(&self, path: &Path, kind: FileKind) -> Result<Arc<SourceFile>, ReadError>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum FileKind {
    Tlsf,
    Circuit,
}

impl FileKind {
    /// By the ending of the name.
    pub fn of(path: &Path) -> Option<FileKind> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "tlsf" => Some(FileKind::Tlsf),
            "aag" | "aig" => Some(FileKind::Circuit),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReadError {
    TooLarge,
    /// Why, as a clause such as "it is a folder".
    Unreadable(String),
}

/// One version of a file. It is parsed once, however many documents share it.
#[derive(Serialize, Deserialize)]
pub struct SourceFile {
    /// What messages call it.
    pub name: String,
    /// Without symbolic links. `None` for a built-in library, and for text that is no file.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    content: Content,
    #[serde(skip)]
    parse: OnceLock<Parse>,
    #[serde(skip)]
    line_starts: OnceLock<Vec<usize>>,
    /// What a higher layer has last found out about this version, for all documents that share it.
    #[serde(skip)]
    pub(crate) memo: parking_lot::Mutex<Option<Arc<dyn Any + Send + Sync>>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Content {
    Text(Arc<String>, Limits),
    Circuit(Aig),
}

impl SourceFile {
    pub fn text(name: String, path: Option<PathBuf>, text: Arc<String>, limits: Limits) -> Self {
        SourceFile::new(name, path, Content::Text(text, limits))
    }

    pub fn circuit(name: String, path: PathBuf, circuit: Aig) -> SourceFile {
        SourceFile::new(name, Some(path), Content::Circuit(circuit))
    }

    fn new(name: String, path: Option<PathBuf>, content: Content) -> SourceFile {
        let (parse, line_starts, memo) = Default::default();
        SourceFile { name, path, content, parse, line_starts, memo }
    }

    pub(crate) fn with_parse(self, parse: Parse) -> SourceFile {
        SourceFile { parse: parse.into(), ..self }
    }

    /// Empty for a circuit.
    pub fn source_text(&self) -> &Arc<String> {
        static EMPTY: LazyLock<Arc<String>> = LazyLock::new(Arc::default);
        match &self.content {
            Content::Text(text, _) => text,
            Content::Circuit(_) => &EMPTY,
        }
    }

    /// Whether the two are versions of one file.
    pub fn is_same_file(&self, other: &SourceFile) -> bool {
        self.path == other.path && (self.path.is_some() || self.name == other.name)
    }

    pub fn has_content_of(&self, other: &SourceFile) -> bool {
        self.content == other.content
    }

    /// False only if it names no other file. This parses nothing.
    pub fn may_import(&self) -> bool {
        reference::may_occur_in(self.source_text())
    }

    pub fn is_library(&self) -> bool {
        self.parse().file().is_library()
    }

    pub(crate) fn as_circuit(&self) -> Option<&Aig> {
        match &self.content {
            Content::Circuit(circuit) => Some(circuit),
            Content::Text(..) => None,
        }
    }

    pub(crate) fn limits(&self) -> Limits {
        match self.content {
            Content::Text(_, limits) => limits,
            Content::Circuit(_) => Limits::default(),
        }
    }

    pub(crate) fn parse(&self) -> &Parse {
        self.parse.get_or_init(|| parse_within(self.source_text(), self.limits()))
    }

    /// From 1.
    pub(crate) fn line_number(&self, offset: TextSize) -> u32 {
        let text = self.source_text();
        let starts = self.line_starts.get_or_init(|| {
            let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
            ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1).collect()
        });
        starts.partition_point(|&start| start <= offset.into()) as u32 + 1
    }
}

/// A text over the size limit is parsed as the empty one.
pub(crate) fn parse_within(text: &str, limits: Limits) -> Parse {
    let _span = tracing::debug_span!("parse", bytes = text.len()).entered();
    Parse::new(if text.len() <= limits.file_size as usize { text } else { "" }, limits.depth)
}

/// A position among the files of one [`Imports`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FileId(pub(crate) u32);

/// All files that a document names, directly or not. Their links have no cycle.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Imports {
    /// Those of the document itself.
    pub(crate) links: Links,
    /// Each comes after those that it links to.
    files: Arc<[LinkedFile]>,
}

/// In the order of the references.
pub(crate) type Links = Arc<[(Reference, Result<FileId, LinkError>)]>;

#[derive(Serialize, Deserialize)]
struct LinkedFile {
    file: Arc<SourceFile>,
    links: Links,
}

impl PartialEq for LinkedFile {
    fn eq(&self, other: &LinkedFile) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.links == other.links
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LinkError {
    pub code: Code,
    pub message: String,
}

impl Imports {
    pub fn file(&self, id: FileId) -> &Arc<SourceFile> {
        &self.files[id.0 as usize].file
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &Arc<SourceFile>)> {
        (0..).map(FileId).zip(self.files.iter().map(|linked| &linked.file))
    }

    /// Whether the document names no file, not even a missing one.
    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    /// `None` if the reference came into the text after the files were read.
    pub(crate) fn link(&self, reference: &Reference) -> Option<&Result<FileId, LinkError>> {
        let at = self.links.binary_search_by(|(known, _)| known.cmp(reference)).ok()?;
        Some(&self.links[at].1)
    }

    pub(crate) fn target(&self, reference: &Reference) -> Option<FileId> {
        self.link(reference)?.as_ref().ok().copied()
    }

    /// The same files, as one of them sees them.
    pub(crate) fn seen_from(&self, id: FileId) -> Imports {
        Imports { links: self.files[id.0 as usize].links.clone(), files: self.files.clone() }
    }

    /// The libraries of the document and of those, each after the ones that it imports.
    pub(crate) fn libraries(&self) -> Vec<FileId> {
        self.reached(|reference| !reference.is_component(), |reference| !reference.is_component())
    }

    /// Whether the document's components consist of the same files in both.
    pub(crate) fn has_components_of(&self, other: &Imports) -> bool {
        let [ours, theirs] = [self, other].map(|it| it.reached(Reference::is_component, |_| true));
        let is_same = |id: &FileId| self.files[id.0 as usize] == other.files[id.0 as usize];
        ours == theirs && ours.iter().all(is_same)
    }

    fn reached(&self, first: fn(&Reference) -> bool, later: fn(&Reference) -> bool) -> Vec<FileId> {
        let mut reached = std::collections::BTreeSet::new();
        let mut pending = vec![(&self.links, first)];
        while let Some((links, follows)) = pending.pop() {
            for &id in links.iter().filter(|it| follows(&it.0)).flat_map(|it| &it.1) {
                if reached.insert(id) {
                    pending.push((&self.files[id.0 as usize].links, later));
                }
            }
        }
        reached.into_iter().collect()
    }
}
