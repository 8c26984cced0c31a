//! The tokens of Spot's syntax for LTL, with the spellings that Spot takes over from other tools.
//!
//! Spot has no past operators. Their letters are operators only where it would refuse a name.

use tlsf_ltl::formula::Binary;
use tlsf_ltl::wording::excerpt;
use tlsf_syntax::{TextRange, TextSize, WEAK_AND_STRONG, is_weak_next};

use crate::{Code, Diagnostic};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Shared(Binary),
    Xor,
    StrongRelease,
}

/// What may stand where an operand is due.
pub enum Opening {
    Constant(bool),
    Name {
        name: String,
        negated: bool,
    },
    /// As TLSF writes it.
    Prefix(String),
    Parenthesis,
}

/// What may stand after an operand.
pub enum Sequel {
    Infix(Infix),
    Parenthesis,
    End,
}

/// Of two spellings that start alike, the longer comes first.
const INFIXES: &[(Infix, &str)] = &[
    (Infix::Shared(Binary::And), r"&& & /\ * ∧ ∩"),
    (Infix::Shared(Binary::Or), r"|| | \/ + ∨ ∪"),
    (Infix::Shared(Binary::Implies), "-> --> => → ⟶ ⇒ ⟹"),
    (Infix::Shared(Binary::Equivalent), "<-> <--> <=> ↔ ⇔"),
    (Infix::Shared(Binary::Until), "U"),
    (Infix::Shared(Binary::WeakUntil), "W"),
    (Infix::Shared(Binary::Release), "R V"),
    (Infix::StrongRelease, "M"),
    (Infix::Xor, "xor ^ ⊕"),
];

const PREFIXES: &[(&str, &str)] =
    &[("!", "! ~ ¬"), ("G", "[] □ ⬜ ◻"), ("F", "<> ◇ ⋄ ♢"), ("X", "() ○ ◯"), ("X[!]", "Ⓧ")];

const PAST_PREFIXES: [&str; 4] = ["Y", "Z", "H", "O"];

/// Names to Spot and constants elsewhere: the word, such a tool, and how Spot says the same.
const FOREIGN_CONSTANTS: [(&str, &str, &str); 4] = [
    ("tt", "Owl", "true"),
    ("ff", "Owl", "false"),
    ("last", "flloat", "X false"),
    ("end", "flloat", "false"),
];

/// The parser says what is due, since Spot reads `Ub` as a name or as `U b` by its place.
#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    /// Where the last token starts.
    start: usize,
    /// A line ends between the last token and the one before.
    starts_line: bool,
    /// After a constant, Spot splits no operator off a word.
    follows_constant: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, rest: text, start: 0, starts_line: false, follows_constant: false }
    }

    /// That of the last token.
    pub fn range(&self) -> TextRange {
        let end = self.text.len() - self.rest.len();
        TextRange::new(TextSize::new(self.start as u32), TextSize::new(end as u32))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.range(), message)
    }

    /// `notes` gets what other tools would read differently.
    pub fn opening(&mut self, notes: &mut Vec<String>) -> Result<Opening, Diagnostic> {
        self.skip_trivia()?;
        if let Some(prefix) = self.eat_one_of(PREFIXES) {
            return Ok(Opening::Prefix(prefix.into()));
        }
        // Reading each word to its end would be quadratic in `XXX...a`.
        let head = Lexer::new(&self.rest[..self.rest.ceil_char_boundary(3)]).word();
        if is_weak_next(head) && self.has_operand(head) {
            self.take(head.len());
            return Err(self.error(format!("write `X`, not `{head}`{WEAK_AND_STRONG}")));
        }
        if PAST_PREFIXES.contains(&head) && self.has_operand(head) {
            return self.temporal().map(Opening::Prefix);
        }
        let name = match self.rest.as_bytes() {
            _ if self.eat("(") => return Ok(Opening::Parenthesis),
            _ if self.eat("1") => return Ok(self.constant(true)),
            _ if self.eat("0") => return Ok(self.constant(false)),
            _ if self.eat("\"") => self.quoted()?,
            // No name starts with `F`, so whatever follows is another token.
            [b'F', rest @ ..]
                if rest.get(..4).is_some_and(|it| it.eq_ignore_ascii_case(b"alse")) =>
            {
                let word = self.word();
                let tail = &word["False".len()..];
                if !tail.is_empty() && !is_infix_word(tail) {
                    self.take(word.len());
                    return Err(self.error(format!(
                        "`{}` starts with the constant `false`: put such a name in double quotes",
                        excerpt(word)
                    )));
                }
                self.take("False".len());
                return Ok(self.constant(false));
            }
            [b'F' | b'G' | b'X', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
                return self.temporal().map(Opening::Prefix);
            }
            _ => {
                let word = self.word();
                let is_keyword = is_infix_word(word) || word == "first_match";
                if is_keyword || word.bytes().next().is_none_or(|first| first.is_ascii_digit()) {
                    return Err(self.unexpected("a formula"));
                }
                match self.take(word.len()).to_ascii_lowercase().as_str() {
                    "true" => return Ok(self.constant(true)),
                    "false" => return Ok(self.constant(false)),
                    _ => {}
                }
                notes.extend(self.doubt_about(word).filter(|note| !notes.contains(note)));
                word.to_owned()
            }
        };
        // Wring's values, and an overbar.
        let mut ahead = *self;
        ahead.skip_trivia()?;
        let negated = ahead.eat_one_of(&[(true, "=0 \u{304} \u{305}"), (false, "=1")]);
        if negated.is_some() {
            self.rest = ahead.rest;
        }
        Ok(Opening::Name { name, negated: negated == Some(true) })
    }

    fn constant(&mut self, value: bool) -> Opening {
        self.follows_constant = true;
        Opening::Constant(value)
    }

    /// Whether the word at the start is followed, on its line, by what cannot follow a name.
    fn has_operand(mut self, word: &str) -> bool {
        self.take(word.len());
        let is_on_line = self.skip_trivia().is_ok() && !self.starts_line;
        let has_value =
            ["=0", "=1", "\u{304}", "\u{305}"].iter().any(|it| self.rest.starts_with(it));
        is_on_line && !has_value && self.sequel().is_err()
    }

    /// A note on the name that was just taken, if its author may have meant no signal.
    fn doubt_about(mut self, name: &str) -> Option<String> {
        let signal = format!("`{name}` is read as a signal, as in Spot");
        if let Some((_, tool, meant)) = FOREIGN_CONSTANTS.iter().find(|row| row.0 == name) {
            return Some(format!(
                "{signal}; for the constant of {tool}, write `{meant}`, and for a signal, `\"{name}\"`"
            ));
        }
        if !PAST_PREFIXES.contains(&name) && !is_weak_next(name) {
            return None;
        }
        self.skip_trivia().ok()?;
        let next = self.word();
        (next.len() > 1 && next != "xor").then(|| {
            format!("{signal}, and the next letter as an operator; put an operand of `{name}` in parentheses")
        })
    }

    pub fn sequel(&mut self) -> Result<Sequel, Diagnostic> {
        let follows_constant = std::mem::take(&mut self.follows_constant);
        self.skip_trivia()?;
        if self.rest.is_empty() {
            return Ok(Sequel::End);
        } else if self.eat(")") {
            return Ok(Sequel::Parenthesis);
        }
        for (letter, past) in [("S", Binary::Since), ("T", Binary::Triggered)] {
            if self.word() == letter && self.eat(letter) {
                return Ok(Sequel::Infix(Infix::Shared(past)));
            }
        }
        // Spot takes each line for a formula, so one that starts with `Req` does not go on with `R`.
        let is_name = (self.starts_line || follows_constant || self.rest.starts_with('x'))
            && self.word().len() > 1
            && self.word() != "xor";
        if !is_name && let Some(infix) = self.eat_one_of(INFIXES) {
            return Ok(Sequel::Infix(infix));
        }
        let mut error = self.unexpected("an operator");
        if self.starts_line {
            error.message += "; a file holds one formula, so join its lines with `&`";
        }
        Err(error)
    }

    /// An operator of one letter, with its bounds.
    fn temporal(&mut self) -> Result<String, Diagnostic> {
        let letter = self.take(1);
        if letter == "Z" {
            // The weak form of `Y`, which holds in the first step.
            return Ok("! Y !".into());
        }
        let after = self.rest.trim_start();
        if !after.starts_with('[') || after.starts_with("[]") {
            return Ok(letter.into());
        }
        self.rest = &after[after.find(']').map_or(1, |close| close + 1)..];
        let inside = after[1..after.len() - self.rest.len()].strip_suffix(']');
        inside.and_then(|inside| bounded(letter, inside)).ok_or_else(|| {
            self.error(match letter {
                "X" => "write the bounds of `X` as in `X[2]`, `X[!]` or `X[2!]`".into(),
                "Y" => "write the bounds of `Y` as in `Y[2]`".into(),
                "H" | "O" => format!("write the bounds of `{letter}` as in `{letter}[1:3]`"),
                _ => format!(
                    "write the bounds of `{letter}` as in `{letter}[1:3]` or `{letter}[1:3!]`"
                ),
            })
        })
    }

    fn quoted(&mut self) -> Result<String, Diagnostic> {
        let (mut name, mut characters) = (String::new(), self.rest.chars());
        loop {
            match characters.next() {
                Some('"') => break,
                Some('\\') => name.extend(characters.next()),
                Some(character) => name.push(character),
                None => return Err(self.error("this quote is never closed")),
            }
        }
        self.rest = characters.as_str();
        Ok(name)
    }

    fn skip_trivia(&mut self) -> Result<(), Diagnostic> {
        let (before, mut depth) = (self.rest, 0usize);
        loop {
            if depth == 0 {
                self.rest = self.rest.trim_start();
                self.start = self.text.len() - self.rest.len();
            }
            if self.eat("/*") {
                depth += 1;
            } else if depth == 0 {
                break;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.take(self.rest.ceil_char_boundary(1)).is_empty() {
                return Err(self.error("this comment is never closed"));
            }
        }
        self.starts_line = before[..before.len() - self.rest.len()].contains(['\n', '\r']);
        Ok(())
    }

    fn unexpected(&mut self, expected: &str) -> Diagnostic {
        let found = self.take(self.word().len().max(self.rest.ceil_char_boundary(1)));
        let advice = match found {
            "" => {
                let end = TextSize::of(self.text.trim_end());
                let message = format!("expected {expected}, but the text ends");
                return Diagnostic::new(Code::Syntax, TextRange::empty(end), message);
            }
            "{" | "first_match" => ": TLSF has none of PSL's regular expressions",
            "=" => ": only a name takes a value, as `=0` or `=1`",
            "[" => ": write a bit of a bus as `r_0`",
            "'" | "@" | "U" | "W" | "R" | "V" | "M" => ": put such a name in double quotes",
            _ if !found.is_ascii() => ": put such a name in double quotes",
            _ => "",
        };
        self.error(format!("expected {expected}, found `{}`{advice}", excerpt(found)))
    }

    fn word(&self) -> &'a str {
        let ends = |it: char| !it.is_ascii_alphanumeric() && it != '_' && it != '.';
        &self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())]
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let rest = self.rest.strip_prefix(spelling);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn eat_one_of<T: Copy>(&mut self, table: &[(T, &str)]) -> Option<T> {
        let found = table.iter().find(|(_, spellings)| spellings.split(' ').any(|it| self.eat(it)));
        found.map(|&(token, _)| token)
    }
}

fn is_infix_word(word: &str) -> bool {
    matches!(word, "U" | "W" | "R" | "V" | "M" | "xor")
}

/// TLSF for an operator with this text in its brackets.
fn bounded(letter: &str, inside: &str) -> Option<String> {
    let (bounds, strong) = inside.strip_suffix('!').map_or((inside, ""), |bounds| (bounds, "!"));
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let is_past = PAST_PREFIXES.contains(&letter);
    if is_past && !strong.is_empty() {
        return None;
    }
    if matches!(letter, "X" | "Y") {
        return match (bounds.trim(), strong) {
            ("", "!") => Some("X[!]".into()),
            _ => Some(format!("{letter}[{strong}{}]", number(bounds)?)),
        };
    }
    let (first, last) = ["..", ":", ",", "to"].iter().find_map(|it| bounds.split_once(it))?;
    let first = number(first)?;
    if !is_past && matches!(last.trim(), "" | "$" | "inf") {
        return Some(format!("X[{strong}{first}] {letter}"));
    }
    // Spot puts the bounds in order. To TLSF the range would be empty.
    let last = number(last)?;
    Some(format!("{letter}[{strong}{}:{}]", first.min(last), first.max(last)))
}
