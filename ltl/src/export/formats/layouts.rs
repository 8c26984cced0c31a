//! The text around the formulas. Solvers parse these layouts as SyFCo writes them, down to which
//! ones end in a line break.

use std::io;

use crate::specification::Section;

use super::page::Page;
use crate::export::escape;
use crate::formula::traversal::operands;
use crate::formula::{Binary, Formula};
use crate::specification::Info;

/// What a layout writes. The format's [`Shape`](super::Shape) says what the groups are.
pub struct PageContent {
    pub info: Info,
    pub groups: Vec<Vec<Formula>>,
}

pub type PageLayout = fn(&PageContent, &mut Page) -> io::Result<()>;

const QUOTED: [&str; 3] = ["\"", "\"", ", "];

pub fn lines(content: &PageContent, page: &mut Page) -> io::Result<()> {
    page.formulas(&content.groups[0], ["", "", "\n"])
}

/// Inline math, since TeX breaks that into lines.
pub fn latex(content: &PageContent, page: &mut Page) -> io::Result<()> {
    page.formulas(&content.groups[0], ["$", "$", "\n"])
}

pub fn smv(content: &PageContent, page: &mut Page) -> io::Result<()> {
    smv_module(page, content.groups[0].iter().copied())
}

pub fn smv_conjuncts(content: &PageContent, page: &mut Page) -> io::Result<()> {
    let arena = &page.printer.arena;
    smv_module(page, content.groups[0].iter().flat_map(|&it| operands(arena, Binary::And, it)))
}

fn smv_module(page: &mut Page, formulas: impl Iterator<Item = Formula>) -> io::Result<()> {
    let declaration = ["\t\t", " : boolean;\n", ""];
    page.text("MODULE main\n\tVAR\n")?;
    page.inputs(declaration)?;
    page.outputs(declaration)?;
    page.list(formulas, ["\tLTLSPEC ", "", "\n"], Page::formula)
}

fn assume_and_guarantee(page: &mut Page, assumed: &[Formula], owed: &[Formula]) -> io::Result<()> {
    page.formulas(assumed, ["assume ", ";\n", ""])?;
    page.formulas(owed, ["", ";", "\n"])
}

pub fn lily(content: &PageContent, page: &mut Page) -> io::Result<()> {
    assume_and_guarantee(page, &content.groups[0], &content.groups[1])
}

pub fn acacia(content: &PageContent, page: &mut Page) -> io::Result<()> {
    lily(content, page)?;
    page.text("\n")
}

pub fn acacia_units(content: &PageContent, page: &mut Page) -> io::Result<()> {
    page.list(content.groups[1].iter().enumerate(), ["", "", "\n"], |page, (unit, &owed)| {
        page.text(&format!("[spec_unit {unit}]\n"))?;
        assume_and_guarantee(page, &content.groups[0], &[owed])
    })
}

pub fn bosy(content: &PageContent, page: &mut Page) -> io::Result<()> {
    let machine = content.info.semantics.machine.to_string().to_lowercase();
    page.text(&format!("{{\"semantics\": \"{machine}\", \"inputs\": ["))?;
    page.inputs(QUOTED)?;
    page.text("], \"outputs\": [")?;
    page.outputs(QUOTED)?;
    page.text("], \"assumptions\": [")?;
    page.formulas(&content.groups[0], QUOTED)?;
    page.text("], \"guarantees\": [")?;
    page.formulas(&content.groups[1], QUOTED)?;
    page.text("] }\n")
}

pub fn json(content: &PageContent, page: &mut Page) -> io::Result<()> {
    let info = &content.info;
    let fields = [
        ("title", escape::plain_text(&info.title)),
        ("description", escape::plain_text(&info.description)),
        ("semantics", info.semantics.to_string()),
    ];
    page.text("{\n")?;
    for (key, text) in fields {
        page.text(&format!("  \"{key}\": {},\n", escape::json(&text)))?;
    }
    page.text("  \"inputs\": [")?;
    page.inputs(QUOTED)?;
    page.text("],\n  \"outputs\": [")?;
    page.outputs(QUOTED)?;
    page.text("],\n")?;
    for (section, formulas) in Section::ALL.iter().zip(&content.groups) {
        page.text(&format!("  \"{}\": [", section.keyword().to_lowercase()))?;
        page.formulas(formulas, ["\n    \"", "\"", ","])?;
        page.text(if formulas.is_empty() { "],\n" } else { "\n  ],\n" })?;
    }
    page.text("  \"formula\": ")?;
    page.formulas(&content.groups[Section::ALL.len()], QUOTED)?;
    page.text("\n}\n")
}

pub fn slugs(content: &PageContent, page: &mut Page) -> io::Result<()> {
    let line = ["", "\n", ""];
    page.text("[INPUT]\n")?;
    page.inputs(line)?;
    page.text("\n[OUTPUT]\n")?;
    page.outputs(line)?;
    let headings =
        ["ENV_INIT", "SYS_INIT", "ENV_TRANS", "SYS_TRANS", "ENV_LIVENESS", "SYS_LIVENESS"];
    for (heading, formulas) in headings.iter().zip(&content.groups) {
        if !formulas.is_empty() {
            page.text(&format!("\n[{heading}]\n"))?;
            page.formulas(formulas, line)?;
        }
    }
    Ok(())
}

pub fn unbeast(content: &PageContent, page: &mut Page) -> io::Result<()> {
    let text = |written: &str| escape::xml(&escape::plain_text(written));
    let description = text(content.info.description.trim_start()).replace('\t', " ");
    page.text(concat!(
        "<?xml version=\"1.0\" encoding=\"ISO-8859-1\" ?>\n",
        "<!DOCTYPE SynthesisProblem SYSTEM \"SynSpec.dtd\">\n\n",
        "<!--\n",
        "Converted from TLSF. Adjust the path of SynSpec.dtd and PathToLTLCompiler\n",
        "to your installation of Unbeast.\n",
        "-->\n\n",
        "<SynthesisProblem>\n",
    ))?;
    page.text(&format!("  <Title>{}</Title>\n  <Description>\n", text(&content.info.title)))?;
    if !description.is_empty() {
        let lines = description.split('\n').map(str::trim_start);
        page.list(lines, ["    ", "", "\n"], Page::text)?;
    }
    page.text("\n  </Description>\n  <PathToLTLCompiler>ltl2ba -f</PathToLTLCompiler>\n")?;
    let bit = ["    <Bit>", "</Bit>\n", ""];
    page.text("  <GlobalInputs>\n")?;
    page.inputs(bit)?;
    page.text("  </GlobalInputs>\n  <GlobalOutputs>\n")?;
    page.outputs(bit)?;
    page.text("  </GlobalOutputs>\n")?;
    for (tag, formulas) in ["Assumptions", "Specification"].iter().zip(&content.groups) {
        if !formulas.is_empty() {
            page.text(&format!("  <{tag}>\n"))?;
            let element = ["    <LTL>\n      ", "\n    </LTL>\n", "\n"];
            page.list(formulas, element, |page, &formula| page.formula_at(formula, 3))?;
            page.text(&format!("  </{tag}>\n"))?;
        }
    }
    page.text("</SynthesisProblem>\n")
}
