//! Follows the references of a document depth first, and finds the cycles among them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tlsf_ltl::wording::{byte_size, listed};
use tlsf_syntax::{Block, with_stack};

use super::{
    BUILT_IN, FileId, FileKind, FileReader, Imports, LinkError, LinkedFile, Links, ReadError,
    Reference, SourceFile,
};
use crate::code::Code;

pub(crate) const DEEPEST_NESTING: usize = 64;

impl Imports {
    /// If the document has no path, its own paths start at the empty one.
    pub fn read(document: &SourceFile, reader: &dyn FileReader) -> Imports {
        let mut linker = Linker {
            reader,
            most_bytes: document.limits().file_size,
            files: Vec::new(),
            heights: Vec::new(),
            ids: FxHashMap::default(),
            open: Vec::new(),
        };
        let links = linker.links_of(document);
        Imports { links, files: linker.files.into() }
    }
}

struct Linker<'a> {
    reader: &'a dyn FileReader,
    most_bytes: u32,
    files: Vec<LinkedFile>,
    /// For each of the files, how deep the nesting goes on below it.
    heights: Vec<usize>,
    ids: FxHashMap<(Option<PathBuf>, String), FileId>,
    /// The paths and names of the files that lead to the current one, the document first.
    open: Vec<(Option<PathBuf>, String)>,
}

fn bad_import(message: String) -> LinkError {
    LinkError { code: Code::BadImport, message }
}

impl Linker<'_> {
    fn links_of(&mut self, file: &SourceFile) -> Links {
        if file.parse.get().is_none() && !file.may_import() {
            return Links::default();
        }
        let folder = file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let references = BTreeSet::from_iter(Reference::all(file.parse()).map(|it| it.0));
        self.open.push((file.path.clone(), file.name.clone()));
        let link = |reference| {
            let link = with_stack(|| self.link(folder, &reference));
            (reference, link)
        };
        let links = references.into_iter().map(link).collect();
        self.open.pop();
        links
    }

    fn link(&mut self, folder: &Path, reference: &Reference) -> Result<FileId, LinkError> {
        let file = match reference {
            Reference::BuiltIn(name) => built_in(name)?,
            Reference::Library(path) | Reference::Component(path) => {
                self.read(folder, path, reference.is_component())?
            }
        };
        let is_same = |(path, _): &(Option<PathBuf>, String)| path.is_some() && *path == file.path;
        if let Some(first) = self.open.iter().position(is_same) {
            let others = self.open[first + 1..].iter().map(|(_, name)| format!("`{name}`"));
            let through = match listed(others) {
                none if none.is_empty() => none,
                names => format!(", through {names}"),
            };
            let message = format!("`{}` uses itself{through}", file.name);
            return Err(LinkError { code: Code::CyclicImport, message });
        }
        check_role(&file, reference)?;
        let key = (file.path.clone(), file.name.clone());
        let known = self.ids.get(&key).copied();
        if self.open.len() + known.map_or(0, |id| self.heights[id.0 as usize]) > DEEPEST_NESTING {
            let message = format!("imports and components nest more than {DEEPEST_NESTING} deep");
            return Err(LinkError { code: Code::LimitExceeded, message });
        }
        if let Some(id) = known {
            return Ok(id);
        }
        let (links, id) = (self.links_of(&file), FileId(self.files.len() as u32));
        let below = links.iter().flat_map(|it| &it.1).map(|id| self.heights[id.0 as usize] + 1);
        self.heights.push(below.max().unwrap_or(0));
        self.files.push(LinkedFile { file, links });
        self.ids.insert(key, id);
        Ok(id)
    }

    fn read(
        &self,
        folder: &Path,
        path: &str,
        is_component: bool,
    ) -> Result<Arc<SourceFile>, LinkError> {
        let kind = match FileKind::of(Path::new(path)) {
            Some(kind) if is_component || kind == FileKind::Tlsf => kind,
            _ if is_component => {
                let rule = "the name of a component's file ends in `.tlsf`, `.aag` or `.aig`";
                return Err(bad_import(format!("cannot use `{path}`: {rule}")));
            }
            _ if built_in(path).is_ok() => {
                return Err(bad_import(format!("the built-in library `{path}` takes no quotes")));
            }
            _ => {
                let rule = "the name of a library ends in `.tlsf`";
                return Err(bad_import(format!("cannot import `{path}`: {rule}")));
            }
        };
        let too_large = || {
            let limit = byte_size(self.most_bytes.into());
            let message = format!("`{path}` is larger than the file size limit of {limit}");
            LinkError { code: Code::LimitExceeded, message }
        };
        match self.reader.read(&folder.join(path), kind) {
            Ok(file) if file.source_text().len() <= self.most_bytes as usize => Ok(file),
            Ok(_) | Err(ReadError::TooLarge) => Err(too_large()),
            Err(ReadError::Unreadable(why)) => {
                Err(bad_import(format!("cannot read `{path}`: {why}")))
            }
        }
    }
}

fn built_in(name: &str) -> Result<Arc<SourceFile>, LinkError> {
    BUILT_IN.iter().find(|file| file.name == name).cloned().ok_or_else(|| {
        let known = listed(BUILT_IN.iter().map(|file| format!("`{}`", file.name)));
        bad_import(format!(
            "there is no built-in library `{name}`, only {known}; the path of a file stands in \
             double quotes"
        ))
    })
}

/// Nothing is quoted from a file that fails this, since it may be anything.
fn check_role(file: &SourceFile, reference: &Reference) -> Result<(), LinkError> {
    let has = |block| file.parse().file().block(block).is_some();
    let fault = match reference {
        Reference::Component(_) if file.as_circuit().is_some() => return Ok(()),
        Reference::Component(_) if has(Block::Main) || has(Block::Info) => return Ok(()),
        Reference::Component(_) if file.is_library() => "is a library, and belongs in IMPORT",
        Reference::Component(_) => "is no specification: it lacks INFO and MAIN",
        _ if file.is_library() => return Ok(()),
        _ if has(Block::Main) => "is no library: it has MAIN, and so belongs in COMPONENTS",
        _ => "is no library: a library has only a GLOBAL block, with IMPORT and DEFINITIONS",
    };
    Err(bad_import(format!("`{}` {fault}", file.name)))
}
