//! Opens a specification with the files that it names. A command reads and parses each of those
//! once, however many of its specifications use it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use tlsf_analysis::{FileKind, FileReader, Host, Imports, Limits, ReadError, SourceFile};

use super::files::{self, Input};
use super::{Outcome, outputs};
use crate::imports;

type Slot = Arc<OnceLock<Result<Arc<SourceFile>, ReadError>>>;

pub struct FileCache {
    limits: Limits,
    working_folder: Option<PathBuf>,
    files: DashMap<(PathBuf, FileKind), Slot>,
}

impl FileCache {
    pub fn new(limits: Limits) -> FileCache {
        let working_folder = Path::new(".").canonicalize().ok();
        FileCache { limits, working_folder, files: DashMap::new() }
    }

    /// Reads a file, or stdin for `-`. Gives what messages call it too.
    pub fn open(&self, path: &Path) -> Outcome<(String, Host)> {
        let (name, file) = self.document(path)?;
        let host = Host::of_file(&file, self);
        // A folder may hold thousands of specifications, which must not all stay in memory.
        if let Some(path) = file.path.clone().filter(|_| !file.is_library()) {
            self.files.remove(&(path, FileKind::Tlsf));
        }
        outputs::check_imports(host.imports())?;
        Ok((name, host))
    }

    /// Like [`FileCache::open`], but a file that names no other is not parsed.
    pub fn text_and_imports(&self, path: &Path) -> Outcome<(String, Arc<String>, Imports)> {
        let (name, file) = self.document(path)?;
        let imports = Imports::read(&file, self);
        outputs::check_imports(&imports)?;
        Ok((name, file.source_text().clone(), imports))
    }

    fn document(&self, path: &Path) -> Outcome<(String, Arc<SourceFile>)> {
        let Input { name, text, .. } = files::read(path, self.limits)?;
        let text = Arc::new(text);
        let file = |name, path| Arc::new(SourceFile::text(name, path, text.clone(), self.limits));
        let is_file = !files::is_standard_stream(path) && path.is_file();
        let shared = is_file.then(|| path.canonicalize().ok()).flatten().and_then(|real| {
            let new = || Ok(file(self.name(&real), Some(real.clone())));
            let known = self.slot(&real, FileKind::Tlsf).get_or_init(new).clone();
            known.or_else(|_| new()).ok()
        });
        let file = shared.unwrap_or_else(|| file(name.clone(), None));
        Ok((name, file))
    }

    fn slot(&self, path: &Path, kind: FileKind) -> Slot {
        self.files.entry((path.to_owned(), kind)).or_default().clone()
    }

    fn name(&self, path: &Path) -> String {
        imports::name(path, self.working_folder.as_deref())
    }
}

impl FileReader for FileCache {
    fn read(&self, path: &Path, kind: FileKind) -> Result<Arc<SourceFile>, ReadError> {
        let path = path.canonicalize().map_err(imports::unreadable)?;
        let read = || imports::read(&path, kind, self.name(&path), self.limits).map(Arc::new);
        self.slot(&path, kind).get_or_init(read).clone()
    }
}
