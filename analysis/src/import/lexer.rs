//! The tokens of Spot's syntax for LTL, with the spellings that Spot takes over from other tools.

use tlsf_ltl::formula::Binary;
use tlsf_ltl::wording::excerpt;
use tlsf_syntax::{TextRange, TextSize};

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

/// The parser says what is due, since Spot reads `Ub` as a name or as `U b` by its place.
pub struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    /// Where the last token starts.
    start: usize,
    /// A line ends between the last token and the one before.
    starts_line: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, rest: text, start: 0, starts_line: false }
    }

    /// That of the last token.
    pub fn range(&self) -> TextRange {
        let end = self.text.len() - self.rest.len();
        TextRange::new(TextSize::new(self.start as u32), TextSize::new(end as u32))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.range(), message)
    }

    pub fn opening(&mut self) -> Result<Opening, Diagnostic> {
        self.skip_trivia()?;
        if let Some(prefix) = self.eat_one_of(PREFIXES) {
            return Ok(Opening::Prefix(prefix.into()));
        }
        let name = match self.rest.as_bytes() {
            _ if self.eat("(") => return Ok(Opening::Parenthesis),
            _ if self.eat("1") => return Ok(Opening::Constant(true)),
            _ if self.eat("0") => return Ok(Opening::Constant(false)),
            _ if self.eat("\"") => self.quoted()?,
            // No name starts with `F`, so whatever follows is another token.
            [b'F', rest @ ..]
                if rest.get(..4).is_some_and(|it| it.eq_ignore_ascii_case(b"alse")) =>
            {
                self.take("False".len());
                return Ok(Opening::Constant(false));
            }
            [b'F' | b'G' | b'X', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
                return self.temporal().map(Opening::Prefix);
            }
            _ => {
                let word = self.word();
                let is_keyword =
                    matches!(word, "U" | "W" | "R" | "V" | "M" | "xor" | "first_match");
                if is_keyword || word.bytes().next().is_none_or(|first| first.is_ascii_digit()) {
                    return Err(self.unexpected("a formula"));
                }
                match self.take(word.len()).to_ascii_lowercase().as_str() {
                    "true" => return Ok(Opening::Constant(true)),
                    "false" => return Ok(Opening::Constant(false)),
                    _ => word.to_owned(),
                }
            }
        };
        // Wring's values, and an overbar.
        let negated = self.eat_one_of(&[(true, "=0 \u{304} \u{305}"), (false, "=1")]);
        Ok(Opening::Name { name, negated: negated == Some(true) })
    }

    pub fn sequel(&mut self) -> Result<Sequel, Diagnostic> {
        self.skip_trivia()?;
        if self.rest.is_empty() {
            return Ok(Sequel::End);
        } else if self.eat(")") {
            return Ok(Sequel::Parenthesis);
        }
        // Spot takes each line for a formula, so one that starts with `Req` does not go on with `R`.
        let is_name = (self.starts_line || self.rest.starts_with('x'))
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

    /// `X`, `F` or `G`, with its bounds.
    fn temporal(&mut self) -> Result<String, Diagnostic> {
        let letter = self.take(1);
        let after = self.rest.trim_start();
        if !after.starts_with('[') || after.starts_with("[]") {
            return Ok(letter.into());
        }
        self.rest = &after[after.find(']').map_or(1, |close| close + 1)..];
        let inside = after[1..after.len() - self.rest.len()].strip_suffix(']');
        inside.and_then(|inside| bounded(letter, inside)).ok_or_else(|| {
            self.error(match letter {
                "X" => "write the bounds of `X` as in `X[2]`, `X[!]` or `X[2!]`".into(),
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

/// TLSF for an operator with this text in its brackets.
fn bounded(letter: &str, inside: &str) -> Option<String> {
    let (bounds, strong) = inside.strip_suffix('!').map_or((inside, ""), |bounds| (bounds, "!"));
    let number = |text: &str| text.trim().parse::<u32>().ok();
    if letter == "X" {
        return match (bounds.trim(), strong) {
            ("", "!") => Some("X[!]".into()),
            _ => Some(format!("X[{strong}{}]", number(bounds)?)),
        };
    }
    let (first, last) = ["..", ":", ",", "to"].iter().find_map(|it| bounds.split_once(it))?;
    let first = number(first)?;
    if matches!(last.trim(), "" | "$" | "inf") {
        return Some(format!("X[{strong}{first}] {letter}"));
    }
    // Spot puts the bounds in order. To TLSF the range would be empty.
    let last = number(last)?;
    Some(format!("{letter}[{strong}{}:{}]", first.min(last), first.max(last)))
}
