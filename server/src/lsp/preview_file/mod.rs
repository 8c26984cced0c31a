//! The setting `preview.onSave`: a file with the basic TLSF of the saved text.
//!
//! It is made from the files on disk. An editor reports a save once it has ended, and by then it may
//! have sent what was typed meanwhile.

mod checksum;
mod template;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use tlsf_analysis::{Analysis, export};
use tlsf_ltl::export::{Format, Options};
use tower_lsp::lsp_types::{MessageType, Url};

use super::saved_text;
use super::session::{Session, locked};
use super::settings::Settings;
use super::snapshot::off_thread;
use crate::atomic;
use checksum::Summing;

pub use checksum::is_marked;

/// A document at the moment that its save is reported.
#[derive(Clone)]
pub struct Save {
    pub text: Arc<String>,
    /// The text when it was opened, or saved the time before.
    pub previous_text: Arc<String>,
    pub has_overrides: bool,
}

/// Writes one preview at a time, in the order of the saves.
#[derive(Default)]
pub struct PreviewQueue {
    turn: tokio::sync::Mutex<()>,
    /// The newest save of each source that still waits.
    waiting: Mutex<HashMap<PathBuf, Save>>,
}

impl PreviewQueue {
    /// Waits for the saves so far: an editor may quit directly after one.
    pub async fn drain(&self) {
        drop(self.turn.lock().await);
    }
}

pub async fn write_on_save(session: &Session, uri: &Url, mut save: Save) {
    let (settings, queue) = (session.settings(), &session.previews);
    let Ok(source) = uri.to_file_path() else { return };
    if !settings.preview.on_save
        || session.workspace.scratch.holds(uri)
        || template::could_give(&settings.preview.path, &source)
    {
        return;
    }
    {
        let mut waiting = locked(&queue.waiting);
        if let Some(skipped) = waiting.remove(&source) {
            save.previous_text = skipped.previous_text;
        }
        waiting.insert(source.clone(), save);
    }
    let _turn = queue.turn.lock().await;
    let Some(save) = locked(&queue.waiting).remove(&source) else { return };
    let path = template::fill(&settings.preview.path, &source);
    let shown = path.display().to_string();
    let (uri, workspace) = (uri.clone(), session.workspace.clone());
    let writing = off_thread(move || {
        let reader = workspace.reader_of_saved(settings.limits());
        write(&save, &source, &path, &settings, |text| {
            reader.host(&uri, text.into()).into_analysis()
        })
    });
    let reason = match writing.await {
        Ok(Ok(())) => return,
        Ok(Err(error)) => error.to_string(),
        Err(panic) => panic.message.into(),
    };
    session.tell(MessageType::WARNING, format!("The preview is not written to {shown}: {reason}"));
}

fn write(
    save: &Save,
    source: &Path,
    path: &Path,
    settings: &Settings,
    analyse: impl Fn(&str) -> Analysis,
) -> io::Result<()> {
    let _span = tracing::info_span!("preview_on_save", path = %path.display()).entered();
    let text = saved_text::read(source, settings.limits.file_size)
        .map_err(|error| io::Error::other(format!("the saved file cannot be read: {error}")))?;
    if is_marked(&text) {
        return Ok(());
    }
    if path.canonicalize().is_ok_and(|path| source.canonicalize().is_ok_and(|it| it == path)) {
        return Err(io::Error::other("that is the source. Change the setting preview.path"));
    }
    let (analysis, real) = (analyse(&text), path.canonicalize().ok());
    if real.is_some() && analysis.imports().files().any(|(_, file)| file.path == real) {
        return Err(io::Error::other(
            "the source imports that file. Change the setting preview.path",
        ));
    }
    let expansion = match analysis.expansion() {
        Ok(expansion) => expansion,
        // The editor shows the errors, and the last good preview stays.
        Err(_) if !save.has_overrides && saved_text::is_same(&text, &save.text) => return Ok(()),
        Err(errors) => {
            let first = errors.first().map_or("", |error| &error.message);
            let subject = if save.has_overrides {
                "with its own parameters, the file"
            } else {
                "the saved file"
            };
            return Err(io::Error::other(format!("{subject} has an error: {first}")));
        }
    };
    let basic = expansion.basic().map_err(|error| io::Error::other(error.message))?;
    if path.exists() && !is_replaceable(path, &analysis, || analyse(&save.previous_text))? {
        return Err(io::Error::other(
            "that file was not written by tlsf on save, or has been edited, so it is kept. Remove it, or change the setting preview.path",
        ));
    }
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    atomic::write(path, |out| {
        let mut out = Summing::new(out);
        basic.write(&mut out)?;
        out.write_mark()
    })
}

/// Nothing is lost with an unedited preview, or with a plain export of this or the previous save.
fn is_replaceable(
    path: &Path,
    saved: &Analysis,
    previous: impl FnOnce() -> Analysis,
) -> io::Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    if checksum::has_mark(File::open(path)?)? {
        return Ok(true);
    }
    let found = checksum::of(|out| io::copy(&mut File::open(path)?, out).map(drop))?;
    Ok(is_export(found, saved)? || is_export(found, &previous())?)
}

/// Whether `tlsf expand` or `tlsf convert -f basic` gives a text with this checksum.
fn is_export(found: u64, analysis: &Analysis) -> io::Result<bool> {
    let Ok(expansion) = analysis.expansion() else { return Ok(false) };
    let Ok(basic) = expansion.basic() else { return Ok(false) };
    if found == checksum::of(|out| basic.write(out))? {
        return Ok(true);
    }
    let options = Options::new(Format::named("basic").map_err(io::Error::other)?);
    let Ok(converted) = export::export(analysis, &options) else { return Ok(false) };
    Ok(found == checksum::of(|out| out.write_all(converted.output.text().as_bytes()))?)
}
