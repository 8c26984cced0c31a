//! Text to tokens.

use logos::Logos;
use rowan::{TextRange, TextSize};

use crate::SyntaxKind::Operator;
use crate::{Field, Op, SyntaxKind, notation};

#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
enum Raw {
    #[regex(r"[ \t\r\n\x0B\x0C]+", |_| SyntaxKind::Whitespace)]
    #[token("//", |lexer| { skip_line(lexer); SyntaxKind::Comment })]
    #[regex(r"[A-Za-z_@][A-Za-z0-9_@']*", |_| SyntaxKind::Ident)]
    #[regex(r"[0-9]+", |_| SyntaxKind::Number)]
    #[token("true", |_| SyntaxKind::True)]
    #[token("false", |_| SyntaxKind::False)]
    #[token("otherwise", |_| SyntaxKind::Otherwise)]
    #[token("_", |_| SyntaxKind::Underscore, priority = 3)]
    #[token("(", |_| SyntaxKind::LParen)]
    #[token(")", |_| SyntaxKind::RParen)]
    #[token("[", |_| SyntaxKind::LBracket)]
    #[token("]", |_| SyntaxKind::RBracket)]
    #[token("{", |_| SyntaxKind::LBrace)]
    #[token("}", |_| SyntaxKind::RBrace)]
    #[token("|", |_| SyntaxKind::Bar)]
    #[token(",", |_| SyntaxKind::Comma)]
    #[token(":", |_| SyntaxKind::Colon)]
    #[token(";", |_| SyntaxKind::Semicolon)]
    #[token("=", |_| SyntaxKind::Equals)]
    #[token("..", |_| SyntaxKind::DotDot)]
    #[regex(r"\+|PLUS", |_| Operator(Op::Add), priority = 3)]
    #[regex(r"-|MINUS", |_| Operator(Op::Subtract), priority = 3)]
    #[regex(r"\*|MUL", |_| Operator(Op::Multiply), priority = 3)]
    #[regex(r"/|DIV", |_| Operator(Op::Divide), priority = 3)]
    #[regex(r"%|MOD", |_| Operator(Op::Modulo), priority = 3)]
    #[regex(r"\(\+\)|CUP", |_| Operator(Op::Union))]
    #[regex(r"\(\*\)|CAP", |_| Operator(Op::Intersection))]
    #[regex(r"\(\\\)|\(-\)|SETMINUS", |_| Operator(Op::Difference))]
    #[regex(r"==|EQ", |_| Operator(Op::Equal))]
    #[regex(r"!=|/=|NEQ", |_| Operator(Op::NotEqual))]
    #[regex(r"<|LE", |_| Operator(Op::Less), priority = 3)]
    #[regex(r"<=|LEQ", |_| Operator(Op::LessEqual))]
    #[regex(r">|GE", |_| Operator(Op::Greater), priority = 3)]
    #[regex(r">=|GEQ|GEG", |_| Operator(Op::GreaterEqual))]
    #[regex(r"IN|ELEM|<-", |_| Operator(Op::In))]
    #[regex(r"!|NOT", |_| Operator(Op::Not), priority = 3)]
    #[regex(r"&&|AND", |_| Operator(Op::And))]
    #[regex(r"\|\||OR", |_| Operator(Op::Or))]
    #[regex(r"->|IMPLIES", |_| Operator(Op::Implies))]
    #[regex(r"<->|EQUIV", |_| Operator(Op::Equivalent))]
    #[token("X", |_| Operator(Op::Next), priority = 3)]
    #[token("F", |_| Operator(Op::Finally), priority = 3)]
    #[token("G", |_| Operator(Op::Globally), priority = 3)]
    #[token("W", |_| Operator(Op::WeakUntil), priority = 3)]
    #[token("U", |_| Operator(Op::Until), priority = 3)]
    #[token("R", |_| Operator(Op::Release), priority = 3)]
    #[token("~", |_| Operator(Op::Match))]
    #[token("SUM", |_| Operator(Op::BigSum))]
    #[token("PROD", |_| Operator(Op::BigProduct))]
    #[token("FORALL", |_| Operator(Op::BigAnd))]
    #[token("EXISTS", |_| Operator(Op::BigOr))]
    #[token("SIZE", |_| Operator(Op::Size))]
    #[token("SIZEOF", |_| Operator(Op::SizeOf))]
    #[token("MIN", |_| Operator(Op::Min))]
    #[token("MAX", |_| Operator(Op::Max))]
    Plain(SyntaxKind),

    #[token("/*")]
    BlockComment,
    #[token("\"")]
    Quote,
    #[regex(r"=>|=<|:=|-->|==>|<=>|<-->|<==>|<>|/\\|\\/|\\[A-Za-z]*|\.\.\.|--")]
    Foreign,
}

/// What is wrong with a token that the parser can use all the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flaw {
    Unclosed,
    Foreign,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Lexeme {
    pub kind: SyntaxKind,
    pub flaw: Option<Flaw>,
    pub start: u32,
    pub end: u32,
}

impl Lexeme {
    #[inline]
    pub fn span(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::new(TextSize::new(self.start), TextSize::new(self.end))
    }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a>(logos::Lexer<'a, Raw>);

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: u32) -> Lexer<'a> {
        let mut lexer = Raw::lexer(text);
        lexer.bump(offset as usize);
        Lexer(lexer)
    }

    /// Passes a space that is a whole token, as most are, quicker than [`Lexer::advance`] does.
    #[inline]
    pub fn skip_lone_space(&mut self) {
        if let [b' ', b'!'..=b'~', ..] = self.0.remainder().as_bytes() {
            self.0.bump(1);
        }
    }

    /// The next token, and `Eof` for ever at the end.
    #[inline(always)]
    pub fn advance(&mut self) -> Lexeme {
        // Read together afterwards, the two ends would stall on their separate stores.
        let start = self.0.span().end as u32;
        let (kind, flaw) = match self.0.next() {
            Some(Ok(Raw::Plain(kind))) => (kind, None),
            other => self.finish_token(other),
        };
        Lexeme { kind, flaw, start, end: self.0.span().end as u32 }
    }

    #[inline(never)]
    fn finish_token(&mut self, start: Option<Result<Raw, ()>>) -> (SyntaxKind, Option<Flaw>) {
        match start {
            Some(Ok(Raw::Plain(kind))) => (kind, None),
            Some(Ok(Raw::BlockComment)) => (SyntaxKind::Comment, self.block_comment()),
            Some(Ok(Raw::Quote)) => (SyntaxKind::String, self.string()),
            Some(Ok(Raw::Foreign) | Err(())) => self.foreign(),
            None => (SyntaxKind::Eof, None),
        }
    }

    pub fn significant(&mut self) -> Lexeme {
        loop {
            let lexeme = self.advance();
            if !lexeme.kind.is_trivia() {
                return lexeme;
            }
        }
    }

    fn block_comment(&mut self) -> Option<Flaw> {
        let rest = self.0.remainder().as_bytes();
        let (mut depth, mut at) = (1usize, 0);
        while depth > 0 && at < rest.len() {
            (depth, at) = match rest[at..] {
                [b'/', b'*', ..] => (depth + 1, at + 2),
                [b'*', b'/', ..] => (depth - 1, at + 2),
                _ => (depth, at + 1),
            };
        }
        self.0.bump(at);
        (depth > 0).then_some(Flaw::Unclosed)
    }

    fn string(&mut self) -> Option<Flaw> {
        let rest = self.0.remainder();
        // No string closes at `\"`, so from each of many such lines it would read all the others.
        let stays_in_line = self.0.source()[..self.0.span().start].ends_with('\\');
        let goes_on = |byte: &u8| !(stays_in_line && matches!(byte, b'\n' | b'\r'));
        let mut escaped = false;
        let closing = rest.bytes().take_while(goes_on).position(|byte| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        });
        match closing {
            Some(length) if !runs_into_next_field(&rest[..length], &rest[length + 1..]) => {
                self.0.bump(length + 1);
                None
            }
            _ => {
                skip_line(&mut self.0);
                Some(Flaw::Unclosed)
            }
        }
    }

    #[cold]
    fn foreign(&mut self) -> (SyntaxKind, Option<Flaw>) {
        let text = self.0.slice();
        let kind = match text {
            "\u{feff}" => return (SyntaxKind::Whitespace, None),
            "#" | "--" => {
                skip_line(&mut self.0);
                SyntaxKind::Comment
            }
            "“" | "„" | "”" => {
                let rest = self.0.remainder();
                let length = match rest.match_indices(['”', '“', '"', '\n', '\r']).next() {
                    Some((at, "\n" | "\r")) => at,
                    Some((at, quote)) => at + quote.len(),
                    None => rest.len(),
                };
                self.0.bump(length);
                SyntaxKind::String
            }
            _ if text.chars().all(|c| c.is_whitespace() || c == '\u{200b}') => {
                SyntaxKind::Whitespace
            }
            _ => match notation::symbol(text) {
                Some((kind, _)) => kind,
                None => return (SyntaxKind::Unknown, None),
            },
        };
        (kind, Some(Flaw::Foreign))
    }
}

fn line_length(text: &str) -> usize {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

fn skip_line(lexer: &mut logos::Lexer<'_, Raw>) {
    lexer.bump(line_length(lexer.remainder()));
}

/// Strings may span lines, so one that lacks its closing quote would take the opening quote of a
/// later one. It shows by holding a field and being followed by what no string can be followed by.
fn runs_into_next_field(content: &str, after: &str) -> bool {
    let starts_field =
        |text: &str| Field::ALL.iter().any(|field| text.starts_with(field.keyword()));
    let after = after.trim_start();
    content.split(['\n', '\r']).skip(1).any(|line| starts_field(line.trim_start()))
        && !(starts_field(after) || after.starts_with([';', ',', '}', '/']))
}

/// Whether `text` is an identifier and no reserved word.
pub fn is_name(text: &str) -> bool {
    let first = Lexer::new(text, 0).advance();
    first.kind == SyntaxKind::Ident && first.end as usize == text.len()
}

/// The past-time operator that a name stands for in a file that does not declare it.
#[inline]
pub(crate) fn past_operator(name: &str) -> Option<Op> {
    match name.as_bytes() {
        b"Y" => Some(Op::Previous),
        b"H" => Some(Op::Historically),
        b"O" => Some(Op::Once),
        b"S" => Some(Op::Since),
        b"T" => Some(Op::Triggered),
        _ => None,
    }
}

/// Whether declaring `name` takes a past-time operator away from the file.
pub fn is_past_letter(name: &str) -> bool {
    past_operator(name).is_some()
}
