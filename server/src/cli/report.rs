//! Shows diagnostics to people, with source excerpts, and to programs, in lines.

use std::collections::HashSet;
use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tlsf_analysis::{Analysis, Code, Diagnostic, FileId, Imports, Severity};
use tlsf_ltl::specification::Section;
use tlsf_syntax::{TextRange, TextSize};

use super::Failure;
use crate::lines::{Lines, Unit, with_line_feeds};

/// Generated files have lines of megabytes; an excerpt shows this much on each side.
const MARGIN: u32 = 60;
const LONGEST_MARK: u32 = 240;

/// Prints `error: message` to stderr. If that is closed, there is nobody left to tell.
pub fn error(message: &str) {
    tell(Level::ERROR, message);
}

pub fn warning(message: &str) {
    tell(Level::WARNING, message);
}

pub fn note(message: &str) {
    tell(Level::NOTE, message);
}

fn tell(level: Level, message: &str) {
    let text = Renderer::styled().render(&[Group::with_title(level.primary_title(message))]);
    print(&(text + "\n"));
}

/// Prints to stderr, and drops the colours where they are not wanted.
pub fn print(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub struct Report<'a> {
    pub name: &'a str,
    pub lines: Lines,
    pub imports: Imports,
    /// Warnings that are shown as errors.
    pub denied: &'a [Code],
}

/// Lines and columns count from 1, in characters. The end is exclusive.
#[derive(serde::Serialize)]
pub struct Region {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    file: &'a str,
    #[serde(flatten)]
    region: Region,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<serde_json::Value>,
}

impl<'a> Report<'a> {
    pub fn new(name: &'a str, analysis: &Analysis) -> Report<'a> {
        Report::of_file(name, analysis.text().clone(), analysis.imports().clone())
    }

    pub fn of_text(name: &'a str, text: Arc<String>) -> Report<'a> {
        Report::of_file(name, text, Imports::default())
    }

    pub fn of_file(name: &'a str, text: Arc<String>, imports: Imports) -> Report<'a> {
        Report { name, lines: Lines::new(text, Unit::Characters), imports, denied: &[] }
    }

    /// For the places in an imported file.
    pub fn in_file(&self, id: FileId) -> Report<'_> {
        let file = self.imports.file(id);
        Report::of_file(&file.name, file.source_text().clone(), self.imports.clone())
    }

    /// Prints to stderr.
    pub fn show(&self, diagnostics: &[Diagnostic]) {
        print(&self.with_causes(diagnostics));
    }

    /// Prints the errors that keep a command from doing its job.
    pub fn refuse(&self, errors: &[Diagnostic]) -> Failure {
        self.show(errors);
        Failure::Specification
    }

    /// For people, each after the errors in other files that it stands for.
    pub fn with_causes(&self, diagnostics: &[Diagnostic]) -> String {
        let (mut text, mut seen) = (String::new(), HashSet::new());
        for diagnostic in diagnostics {
            for (file, cause) in &diagnostic.causes {
                if seen.insert((file, cause.range, &cause.message)) {
                    text += &self.in_file(*file).human(cause);
                }
            }
            text += &self.human(diagnostic);
        }
        text
    }

    pub fn severity(&self, code: Code) -> Severity {
        if self.denied.contains(&code) { Severity::Error } else { code.severity() }
    }

    /// The line and the column, from 1.
    pub fn position(&self, offset: TextSize) -> (u32, u32) {
        let (line, column) = self.lines.position(offset);
        (line + 1, column + 1)
    }

    pub fn region(&self, range: TextRange) -> Region {
        let (line, column) = self.position(range.start());
        let (end_line, end_column) = self.position(range.end());
        Region { line, column, end_line, end_column }
    }

    /// One line. `members` are the details of a verdict.
    pub fn json(&self, diagnostic: &Diagnostic, members: Option<serde_json::Value>) -> String {
        let record = Record {
            file: self.name,
            region: self.region(diagnostic.range),
            severity: self.severity(diagnostic.code).name(),
            code: diagnostic.code.name(),
            message: &diagnostic.message,
            members,
        };
        serde_json::to_string(&record).expect("strings and numbers always serialise") + "\n"
    }

    /// A workflow command, which GitHub Actions turns into an annotation.
    pub fn github(&self, diagnostic: &Diagnostic) -> String {
        let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
        let level = match self.severity(diagnostic.code) {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Hint => "notice",
        };
        let name = self.name.replace(std::path::MAIN_SEPARATOR, "/");
        let name = name.trim_start_matches("./");
        let file = data(name).replace(':', "%3A").replace(',', "%2C");
        let Region { line, column, end_line, end_column } = self.region(diagnostic.range);
        // GitHub takes columns only within one line.
        let columns = match line == end_line {
            true => format!(",col={column},endColumn={end_column}"),
            false => String::new(),
        };
        // The log shows only the message, so that names the place too.
        let message = data(&format!("{name}:{line}:{column}: {}", diagnostic.message));
        let code = diagnostic.code.name();
        format!(
            "::{level} file={file},line={line},endLine={end_line}{columns},title={code}::{message}\n"
        )
    }

    fn level(&self, code: Code) -> Level<'static> {
        match self.severity(code) {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Info => Level::INFO,
            Severity::Hint => Level::INFO.with_name("hint"),
        }
    }

    /// Like [`Report::human`], for one message about several places, each with a label or more.
    pub fn together(
        &self,
        code: Code,
        message: &str,
        places: &[(TextRange, Vec<Option<String>>)],
    ) -> String {
        let mut group = Group::with_title(self.level(code).primary_title(message).id(code.name()));
        for (range, labels) in places {
            let excerpt = self.excerpt(*range);
            let marks = labels.iter().map(|label| excerpt.mark().label(label.as_deref()));
            group = self.quote(group, &excerpt, marks);
        }
        Renderer::styled().render(&[group]) + "\n\n"
    }

    /// With colours, which `anstream` drops where they are not wanted.
    pub fn human(&self, diagnostic: &Diagnostic) -> String {
        let level = self.level(diagnostic.code);
        let excerpt = self.excerpt(diagnostic.range);
        let (near, far): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|related| {
            related.file.is_none() && excerpt.window.contains_range(related.range)
        });
        let labels = near.iter().map(|related| {
            AnnotationKind::Context.span(excerpt.span(related.range)).label(&related.message)
        });
        let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
        let elsewhere = Vec::from_iter(far.iter().map(|it| Some(self.in_file(it.file?))));
        let marks = [excerpt.mark()].into_iter().chain(labels);
        let mut groups = vec![self.quote(Group::with_title(title), &excerpt, marks)];
        for (related, report) in far.iter().zip(&elsewhere) {
            let report = report.as_ref().unwrap_or(self);
            let note = Group::with_title(Level::NOTE.primary_title(&related.message));
            let excerpt = report.excerpt(related.range);
            groups.push(report.quote(note, &excerpt, [excerpt.mark()]));
        }
        if matches!(
            diagnostic.code,
            Code::LimitExceeded | Code::RealizabilityUndecided | Code::ScenarioUndecided
        ) && let Some(flag) = raising_flag(&diagnostic.message)
        {
            groups.push(Group::with_title(
                Level::HELP.primary_title(format!("`{flag}` raises the limit")),
            ));
        }
        Renderer::styled().render(&groups) + "\n\n"
    }

    fn excerpt(&self, range: TextRange) -> Excerpt {
        let text = self.lines.text();
        let boundary =
            |offset: u32| TextSize::new(text.floor_char_boundary(offset as usize) as u32);
        let marked = TextRange::new(
            range.start(),
            range.end().min(boundary(u32::from(range.start()).saturating_add(LONGEST_MARK))),
        );
        let line = |offset| self.lines.line(self.lines.line_of(offset));
        let whole = line(marked.start()).cover(line(marked.end())).cover(marked);
        let around = TextRange::new(
            boundary(u32::from(marked.start()).saturating_sub(MARGIN)),
            boundary(u32::from(marked.end()).saturating_add(MARGIN)),
        );
        let is_short = u32::from(whole.len()) <= 2 * LONGEST_MARK;
        Excerpt {
            marked,
            window: if is_short { whole } else { whole.intersect(around).unwrap_or(marked) },
        }
    }

    fn quote<'g>(
        &'g self,
        group: Group<'g>,
        excerpt: &Excerpt,
        marks: impl IntoIterator<Item = Annotation<'g>>,
    ) -> Group<'g> {
        let (line, column) = self.lines.position(excerpt.marked.start());
        let snippet = Snippet::source(with_line_feeds(&self.lines.text()[excerpt.window]))
            .line_start(line as usize + 1)
            .annotations(marks);
        if excerpt.window.start() == self.lines.line(line).start() {
            return group.element(snippet.path(self.name));
        }
        let place = Origin::path(self.name).line(line as usize + 1);
        group.element(place.char_column(column as usize + 1)).element(snippet)
    }
}

struct Excerpt {
    window: TextRange,
    marked: TextRange,
}

impl Excerpt {
    fn mark(&self) -> Annotation<'static> {
        AnnotationKind::Primary.span(self.span(self.marked))
    }

    fn span(&self, range: TextRange) -> Range<usize> {
        (range - self.window.start()).into()
    }
}

/// The message, and the flag that raises the limit that it names.
pub fn with_raising_flag(message: &str) -> String {
    raising_flag(message)
        .map_or(message.to_owned(), |flag| format!("{message}; `{flag}` raises it"))
}

pub fn conjunct_json(
    section: Section,
    origin: &tlsf_ltl::specification::Origin,
    lines: &Lines,
) -> serde_json::Value {
    let (line, column) = lines.position(origin.item.start());
    let mut object = serde_json::json!({
        "line": line + 1,
        "column": column + 1,
        "section": section.keyword(),
        "bindings": origin.bindings.as_str(),
    });
    if let Some(component) = &origin.component {
        object["component"] = serde_json::json!({"instance": component.instance.as_str()});
    }
    if let Some(line) = origin.component_line() {
        let component = &mut object["component"];
        component["file"] = line.file_name.as_str().into();
        component["line"] = line.line.into();
        component["section"] = line.section.keyword().into();
        component["bindings"] = line.bindings.as_str().into();
    }
    object
}

fn raising_flag(message: &str) -> Option<&'static str> {
    const FLAGS: [(&str, &str); 6] = [
        ("time budget", "--budget"),
        ("memory budget", "--max-memory"),
        ("file size limit", "--max-file-size"),
        ("deeper than", "--max-depth"),
        ("output limit", "--max-output-size"),
        ("steps", "--max-steps"),
    ];
    FLAGS.into_iter().find(|(words, _)| message.contains(words)).map(|(_, flag)| flag)
}
