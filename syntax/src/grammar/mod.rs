//! The grammar, a function for each rule. This file has the blocks and sections.

mod advice;
mod components;
mod expressions;
mod info;
mod items;

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::parser::{Context, ItemState, Parser, quoted};
use crate::{Block, Edit, Section, nearest};

pub(crate) use items::item;

/// file = INFO GLOBAL? MAIN SCENARIOS* trailer? | GLOBAL
pub(crate) fn file(p: &mut Parser<'_>) {
    let (mut last, mut has_info, mut has_parameters) = (None, false, false);
    while !p.at(Eof) && last != Some(Block::Main) {
        p.item = ItemState::default();
        let found = match header(p) {
            Some(BlockKeyword(block)) => block,
            Some(SectionKeyword(section)) => section.home(),
            _ => {
                stray_text(p, "`INFO`, `GLOBAL` or `MAIN`");
                continue;
            }
        };
        if found == Block::Scenarios {
            p.slip(p.range(), "scenarios belong after MAIN", None);
            block(p, found);
            continue;
        }
        if last >= Some(found) {
            p.slip(p.range(), "the order is INFO, GLOBAL, MAIN, and each stands once", None);
        }
        has_parameters |= block(p, found);
        has_info |= found == Block::Info;
        last = last.max(Some(found));
    }
    p.item = ItemState::default();
    if last == Some(Block::Main) {
        while p.at(Ident) && p.text() == Block::Scenarios.keyword() && p.peek().kind == LBrace {
            p.declaring_nothing(|p| _ = block(p, Block::Scenarios));
        }
        trailer(p);
    } else if !p.skipped_text {
        match last {
            None => p.expected("`INFO { ... }` and `MAIN { ... }`"),
            Some(_) if has_info => p.expected("`MAIN { ... }`"),
            Some(_) if has_parameters => {
                p.expected("`MAIN { ... }`, since a library has no PARAMETERS")
            }
            Some(_) => {}
        }
    }
    p.flush();
}

pub(crate) fn lone_formula(p: &mut Parser<'_>) {
    let mark = p.open();
    expressions::expression(p);
    if !p.at(Eof) {
        p.expected("an operator");
    }
    skip_while(p, |_| true);
    p.close(mark, FormulaItem);
    p.flush();
}

/// The text must not start with `;`.
pub(crate) fn lone_item(p: &mut Parser<'_>, section: Section) {
    item(p, section);
    if !p.at(Eof) {
        p.expected("the end of the item");
    }
    skip_while(p, |_| true);
    p.flush();
}

fn trailer(p: &mut Parser<'_>) {
    let end = p.range().start() + TextSize::of(p.rest());
    let range = TextRange::new(p.first_flaw_or_token(), end);
    if !range.is_empty() {
        p.bump_range(Trailer, range);
    }
}

/// block = keyword '{' (field* | section*) '}'
///
/// Tells whether it has PARAMETERS.
fn block(p: &mut Parser<'_>, block: Block) -> bool {
    let (mark, mut has_parameters) = (p.open(), false);
    let has_header = matches!(header(p), Some(BlockKeyword(_)));
    if has_header {
        opening(p, BlockKeyword(block));
    } else {
        let message =
            format!("{} belongs inside `{} {{ ... }}`", quoted(p.text()), block.keyword());
        p.slip(p.range(), message, None);
    }
    loop {
        p.item = ItemState::default();
        match header(p) {
            _ if p.at(RBrace) || p.at(Eof) => break,
            Some(BlockKeyword(_)) => break,
            Some(SectionKeyword(_)) if block == Block::Info => break,
            // Sections of MAIN after an unclosed GLOBAL are reported once, as lacking their block.
            Some(SectionKeyword(found)) if !has_header && found.home() > block => break,
            // An error in scenarios stops no expansion, so no other section may stand among them.
            found
                if block == Block::Scenarios && !is_scenario_section(found) && !p.at(Semicolon) =>
            {
                stray_text(p, "`ALLOW`, `FORBID` or `COVER`")
            }
            Some(SectionKeyword(found)) => {
                has_parameters |= found == Section::Parameters;
                section(p, found, block)
            }
            _ if block == Block::Info => info::field(p),
            _ if p.at(Semicolon) => {
                p.slip(p.range(), "no `;` follows a section", Some(Edit::replace(p.range(), "")));
                p.bump();
            }
            _ if block == Block::Global => stray_text(p, "`PARAMETERS` or `DEFINITIONS`"),
            _ => stray_text(p, "a section such as `INPUTS` or `GUARANTEE`"),
        }
    }
    if !p.eat(RBrace) && has_header && !p.skipped_text {
        p.missing("\n}", format!("`}}` is missing: {} is never closed", block.keyword()));
    }
    p.close(mark, BlockNode);
    has_parameters
}

fn is_scenario_section(header: Option<SyntaxKind>) -> bool {
    matches!(header, Some(SectionKeyword(section)) if section.is_scenario())
}

/// section = keyword '{' (item | ';')* '}'
fn section(p: &mut Parser<'_>, section: Section, block: Block) {
    let mark = p.open();
    if section.home() != block {
        let message = format!(
            "{} belongs in {}, not in {}",
            section.keyword(),
            section.home().keyword(),
            block.keyword()
        );
        p.slip(p.range(), message, None);
    }
    opening(p, SectionKeyword(section));
    while !at_section_end(p) {
        item(p, section);
    }
    if !p.eat(RBrace) {
        let braces = if p.at(Eof) { " }\n}" } else { " }" };
        p.missing(braces, format!("`}}` is missing: {} is never closed", section.keyword()));
    }
    p.close(mark, SectionNode);
}

pub(crate) fn at_section_end(p: &Parser<'_>) -> bool {
    match p.kind() {
        RBrace | Eof => true,
        Ident => !p.byte_follows(b';') && p.peek().kind == LBrace && header(p).is_some(),
        _ => false,
    }
}

fn keywords() -> impl Iterator<Item = (&'static str, SyntaxKind)> {
    let sections = Section::ALL.into_iter().flat_map(|section| {
        section.keywords().iter().map(move |&keyword| (keyword, SectionKeyword(section)))
    });
    Block::ALL.into_iter().map(|block| (block.keyword(), BlockKeyword(block))).chain(sections)
}

/// The keyword that the current word is; before `{`, also the one that it nearly is.
fn header_keyword(p: &Parser<'_>) -> Option<(&'static str, SyntaxKind)> {
    if !p.at(Ident) {
        return None;
    }
    let find = |word: &str| keywords().find(|&(keyword, _)| keyword == word);
    find(p.text()).or_else(|| {
        let candidates = keywords().map(|(keyword, _)| keyword);
        find((p.peek().kind == LBrace).then(|| nearest(p.text(), candidates))??)
    })
}

fn header(p: &Parser<'_>) -> Option<SyntaxKind> {
    header_keyword(p).map(|(_, kind)| kind)
}

/// Whether a block or section certainly starts here. Its keyword alone is a legal name.
#[inline(always)]
fn at_header(p: &Parser<'_>) -> bool {
    let could_be = |word: &[u8]| word.len() >= 4 && word.iter().all(u8::is_ascii_uppercase);
    p.at(Ident) && could_be(p.bytes()) && at_keyword_and_brace(p)
}

#[cold]
fn at_keyword_and_brace(p: &Parser<'_>) -> bool {
    // In standard TLSF, one clause may end in the name `IMPORT` and the next start with a set.
    let is_extension = |kind| match kind {
        SectionKeyword(section) => section.names_files() || section.is_scenario(),
        _ => kind == BlockKeyword(Block::Scenarios),
    };
    let is_name = |kind| p.item.context == Context::Clause && is_extension(kind);
    p.peek().kind == LBrace && keywords().any(|(word, kind)| word == p.text() && !is_name(kind))
}

/// opening = keyword '{'
fn opening(p: &mut Parser<'_>, kind: SyntaxKind) {
    if let Some((keyword, _)) = header_keyword(p).filter(|&(keyword, _)| keyword != p.text()) {
        misspelt_keyword(p, keyword);
    }
    p.bump_as(kind);
    if matches!(p.kind(), Colon | Equals) && p.peek().kind == LBrace {
        p.slip(p.range(), "`{` follows the keyword directly", Some(Edit::replace(p.range(), "")));
        p.bump();
    }
    if !p.eat(LBrace) {
        p.missing(" {", format!("`{{` is missing after {}", quoted(p.text_of(p.previous()))));
    }
}

fn misspelt_keyword(p: &mut Parser<'_>, keyword: &str) {
    let message = format!("unknown keyword {}; did you mean `{keyword}`?", quoted(p.text()));
    p.slip(p.range(), message, Some(Edit::replace(p.range(), keyword)));
}

/// Skips to the next block or section, with one error.
fn stray_text(p: &mut Parser<'_>, expected: &str) {
    let message = format!("expected {expected}, found {}", quoted(p.text()));
    p.fail(p.range(), message, None);
    p.skipped_text = true;
    p.flush();
    let start = p.range();
    skip_while(p, |p| p.range() == start || !at_header(p));
}

/// Puts tokens into an error node. After a failure the node is made even if it stays empty.
fn skip_while(p: &mut Parser<'_>, mut condition: impl FnMut(&mut Parser<'_>) -> bool) {
    let mark = p.open_here();
    let mut skipped = false;
    while !p.at(Eof) && condition(p) {
        p.bump();
        skipped = true;
    }
    if skipped || p.item.failed {
        p.close(mark, Error);
    }
}

/// Whether the current token is a word, reserved or not.
fn at_word(p: &Parser<'_>) -> bool {
    p.text().starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '@')
}
