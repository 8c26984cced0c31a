//! What must hold for every text. The tests of past findings use these too.

use std::hash::{DefaultHasher, Hash, Hasher};

use tlsf_analysis::{Analysis, Code, Diagnostic, Host, Limits};
use tlsf_syntax::format::{Options, format};
use tlsf_syntax::{Parse, SyntaxKind, TextRange, TextSize};

pub const LIMITS: Limits =
    Limits { file_size: 1 << 20, depth: 60, steps: 3000, output_size: 20_000 };

/// The tree holds the text, and reparsing after an edit gives what a full parse gives.
pub fn parser(text: &str) {
    let parse = Parse::new(text, LIMITS.depth);
    assert_eq!(parse.tree().root().text(), text);
    for error in parse.errors() {
        assert_within(text, error.range);
        error.fix.iter().for_each(|fix| assert_within(text, fix.range));
    }
    pieces(text).for_each(|range| reparsing(text, &parse, range));
}

/// Deletes a range of the text, and inserts it again.
pub fn reparsing(text: &str, parse: &Parse, range: TextRange) {
    let shorter = [&text[..range.start().into()], &text[range.end().into()..]].concat();
    let other = Parse::new(&shorter, LIMITS.depth);
    assert_eq!(parse.edited(&shorter, range), other, "after deleting {range:?}");
    let restored = other.edited(text, TextRange::empty(range.start()));
    assert_eq!(&restored, parse, "after inserting {range:?}");
}

/// A file expands exactly if it has no error, its expansion expands to itself, and an edited
/// document has the diagnostics of a fresh one.
pub fn evaluator(text: &str) {
    let mut host = Host::new(text.to_owned(), LIMITS);
    let diagnostics = host.analysis().diagnostics();
    for diagnostic in &diagnostics {
        assert_within(text, diagnostic.range);
        diagnostic.related.iter().for_each(|related| assert_within(text, related.range));
    }
    let expansion = basic(&host.analysis());
    match &expansion {
        Ok(expanded) => {
            assert_eq!(diagnostics.iter().find(|diagnostic| diagnostic.is_error()), None);
            let again = basic(&Host::new(expanded.clone(), Limits::default()).into_analysis());
            assert_eq!(again, expansion);
        }
        Err(errors) => {
            assert!(errors.iter().all(|error| error.message != "this cannot be evaluated"));
            let reported = diagnostics.iter().any(Diagnostic::is_error);
            assert!(reported || errors[0].code == Code::LimitExceeded, "{errors:?}");
        }
    }
    recurring_groups(text);
    if let Some(range) = pieces(text).next() {
        host.edit(range, "");
        let fresh = Host::new(host.text().to_string(), LIMITS).into_analysis();
        assert_eq!(host.analysis().diagnostics(), fresh.diagnostics(), "after deleting {range:?}");
    }
}

/// Groups with the same text mean what they mean when comments tell them apart.
fn recurring_groups(text: &str) {
    let parse = Parse::new(text, LIMITS.depth);
    if !parse.errors().is_empty() || text.starts_with('\u{feff}') {
        return;
    }
    let mut distinct = String::new();
    for (index, token) in parse.tree().root().tokens().enumerate() {
        distinct.push_str(token.text());
        if token.kind() == SyntaxKind::LParen {
            distinct.push_str(&format!(" /*{index}*/"));
        }
    }
    // The parser looks for repeats only after the first few thousand bytes.
    let [reused, apart] = [" ".repeat(8000) + text, distinct].map(|text| {
        basic(&Host::new(text, LIMITS).into_analysis())
            .map_err(|errors| errors.iter().map(|error| error.code).collect::<Vec<_>>())
    });
    assert_eq!(reused, apart);
}

/// A file without syntax errors is formatted, for good, and keeps its comments, its expansion and
/// the warnings that comments do not silence.
pub fn formatter(text: &str) {
    let parse = Parse::new(text, LIMITS.depth);
    let formatted = format(&parse, text, &Options::default());
    assert_eq!(formatted.is_some(), parse.errors_by_part().0.is_empty());
    let is_readable =
        || Host::new(text.to_owned(), LIMITS).into_analysis().syntax_errors().is_empty();
    let Some(formatted) = formatted.filter(|_| is_readable()) else { return };
    for (indent, width) in [("  ", 100), ("\t", 48), (" ", 24)] {
        let options = Options { indent: indent.into(), width };
        let once = format(&parse, text, &options).expect("only the options differ");
        let reparsed = Parse::new(&once, LIMITS.depth);
        assert_eq!(comments(&reparsed), comments(&parse));
        assert_eq!(format(&reparsed, &once, &options).as_ref(), Some(&once), "{options:?}");
    }
    let meaning = |text: &str| {
        let analysis = Host::new(text.to_owned(), LIMITS).into_analysis();
        // SyFCo needs the trailing space in `G \r\n`, which no formatter keeps.
        let codes = analysis
            .diagnostics()
            .into_iter()
            .filter(|it| !it.message.contains("CR line end"))
            .map(|it| it.code);
        // Spaces are among the things that SyFCo refuses.
        let (syfco, others): (Vec<_>, Vec<_>) = codes.partition(|&code| code == Code::SyfcoDiffers);
        ((basic(&analysis).ok(), others), syfco.is_empty())
    };
    let ((before, suited_syfco), (after, suits_syfco)) = (meaning(text), meaning(&formatted));
    assert_eq!(after, before);
    assert!(suits_syfco || !suited_syfco, "SyFCo would refuse {formatted}");
}

fn comments(parse: &Parse) -> Vec<Vec<&str>> {
    let comments = parse.tree().root().tokens().filter(|token| token.kind() == SyntaxKind::Comment);
    comments.map(|comment| comment.text().split_whitespace().collect()).collect()
}

fn basic(analysis: &Analysis) -> Result<String, Vec<Diagnostic>> {
    let expansion = analysis.expansion()?;
    let mut bytes = Vec::new();
    let basic = expansion.basic().map_err(|error| vec![error])?;
    basic.write(&mut bytes).unwrap();
    assert_eq!(basic.size(), bytes.len() as u64);
    Ok(String::from_utf8(bytes).unwrap())
}

fn assert_within(text: &str, range: TextRange) {
    assert!(text.get(range.start().into()..range.end().into()).is_some(), "{range:?}");
}

/// A few short ranges of the text, always the same for the same text.
fn pieces(text: &str) -> impl Iterator<Item = TextRange> {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    [1, 4, 24].into_iter().map(move |longest: usize| {
        longest.hash(&mut hasher);
        let start = hasher.finish() as u32 as usize % (text.len() + 1);
        let end = start + 1 + (hasher.finish() >> 32) as usize % longest;
        let offset = |offset| TextSize::new(text.floor_char_boundary(offset) as u32);
        TextRange::new(offset(start), offset(end))
    })
}
