//! Turns a bare formula in Spot's syntax into a TLSF file that poses the same problem.
//!
//! ```text
//! lexer -> parser -> partition -> signals -> text -> formatter
//! ```

mod lexer;
mod parser;
mod partition;
mod signals;

use tlsf_ltl::formula::Binary;
use tlsf_ltl::specification::{Semantics, Variant};
use tlsf_ltl::wording::byte_size;
use tlsf_syntax::TextRange;
use tlsf_syntax::format::{Options, format};

pub use self::partition::Partition;

use self::parser::{BareFormula, Term};
use self::signals::Signals;
use crate::{Code, Diagnostic, Host, Limits};

pub struct Imported {
    pub text: String,
    pub notes: Vec<String>,
}

pub enum ImportError {
    Formula(Diagnostic),
    /// It does not fit the formula.
    Partition(String),
}

pub fn import(
    source: &str,
    title: &str,
    partition: &Partition,
    semantics: Semantics,
    limits: Limits,
) -> Result<Imported, ImportError> {
    let refuse = |code, message: String| {
        ImportError::Formula(Diagnostic::new(code, TextRange::default(), message))
    };
    let refuse_size = |what: &str, limit: u64| {
        refuse(Code::LimitExceeded, format!("{what} limit of {}", byte_size(limit)))
    };
    if source.len() > limits.file_size as usize {
        return Err(refuse_size("the formula is over the file size", limits.file_size.into()));
    }
    let mut notes = Vec::new();
    let formula = BareFormula::parse(source, &mut notes).map_err(ImportError::Formula)?;
    let sides = partition.split(&formula.atoms, &mut notes).map_err(ImportError::Partition)?;
    let signals = Signals::new(&sides, &formula.past_letters(), &mut notes);
    if formula.has_strong_next() && semantics.variant != Variant::Finite {
        notes.push(format!(
            "on infinite traces `X[!]` is a plain `X`: if the formula is LTLf, import it with \
             `--semantics Finite,{}`",
            semantics.machine
        ));
    }

    // Read as any file is, so that what is written can be opened under the same limits.
    let analysis = Host::new(draft(&formula, &signals, title, semantics), limits).into_analysis();
    if let Some(error) = analysis.syntax_errors().first() {
        return Err(refuse(error.code, format!("as TLSF, {}", error.message)));
    }
    let text = format(analysis.parse(), analysis.text(), &Options::default());
    let text = text.unwrap_or_else(|| analysis.text().to_string());
    if text.len() as u64 > limits.output_size {
        return Err(refuse_size("as TLSF, the formula is over the output", limits.output_size));
    }
    Ok(Imported { text, notes })
}

/// ASSUME and GUARANTEE alone mean `A -> G` under every semantics, strict ones too.
fn draft(formula: &BareFormula, signals: &Signals, title: &str, semantics: Semantics) -> String {
    let (mut assumed, mut owed) = (Vec::new(), formula.root);
    while let Term::Binary(Binary::Implies, premise, conclusion) = formula.terms[owed] {
        assumed.extend(conjuncts(formula, premise));
        owed = conclusion;
    }
    let items =
        |terms: Vec<usize>| terms.into_iter().map(|it| item(formula, signals, it)).collect();
    let [inputs, outputs] = signals.declarations.clone();
    let sections: [(_, Vec<String>); 4] = [
        ("INPUTS", inputs),
        ("OUTPUTS", outputs),
        ("ASSUME", items(assumed)),
        ("GUARANTEE", items(conjuncts(formula, owed))),
    ];
    let title = title.replace(|it: char| it.is_control() || "\"\\".contains(it), "_");
    let mut text = format!(
        "INFO {{\nTITLE: \"{title}\"\nDESCRIPTION: \"Imported from a formula\"\n\
         SEMANTICS: {semantics}\nTARGET: {}\n}}\nMAIN {{\n",
        semantics.machine
    );
    for (keyword, lines) in sections {
        if keyword != "ASSUME" || !lines.is_empty() {
            text += &format!("{keyword} {{\n{}\n}}\n", lines.join("\n"));
        }
    }
    text + "}\n"
}

fn conjuncts(formula: &BareFormula, term: usize) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match formula.terms[term] {
            Term::Binary(Binary::And, left, right) => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

/// With the parentheses that make it read alike in TLSF and in the textbooks.
fn item(formula: &BareFormula, signals: &Signals, term: usize) -> String {
    enum Piece {
        Text(&'static str),
        /// With the operator above it. A prefix operator is `None`.
        Operand(Option<Binary>, usize),
        Term(usize),
    }
    use Binary::{And, Equivalent, Implies, Or};
    let (mut text, mut pending) = (String::new(), vec![Piece::Text(";"), Piece::Term(term)]);
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(piece) => text += piece,
            Piece::Operand(parent, term) => match (parent, &formula.terms[term]) {
                (Some(And), Term::Binary(And, ..))
                | (Some(Or), Term::Binary(Or, ..))
                | (Some(Implies | Equivalent), Term::Binary(And | Or, ..))
                | (_, Term::Constant(_) | Term::Atom(_) | Term::Prefix(..)) => {
                    pending.push(Piece::Term(term));
                }
                _ => pending.extend([Piece::Text(")"), Piece::Term(term), Piece::Text("(")]),
            },
            Piece::Term(term) => match &formula.terms[term] {
                Term::Constant(value) => text += if *value { "true" } else { "false" },
                Term::Atom(atom) => text += &signals.spellings[formula.atoms[*atom].as_str()],
                Term::Prefix(prefix, operand) => {
                    text += prefix;
                    pending.extend([Piece::Operand(None, *operand), Piece::Text(" ")]);
                }
                &Term::Binary(op, left, right) => {
                    pending.push(Piece::Operand(Some(op), right));
                    pending.extend([" ", op.symbol(), " "].map(Piece::Text));
                    pending.push(Piece::Operand(Some(op), left));
                }
            },
        }
    }
    text
}
