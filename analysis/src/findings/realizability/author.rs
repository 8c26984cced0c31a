//! Answers what the search for repairs asks about the source text.

use std::cell::{OnceCell, RefCell};

use tlsf_ltl::specification::Specification;
use tlsf_solver::queries::explanation::{Author, Repair, WindowBound};
use tlsf_syntax::{Edit, TextRange};

use super::repairs::RepairWriter;
use super::{Suggestion, windows};
use crate::own_parameters::OwnParameters;
use crate::{Analysis, Host};

pub struct SourceAuthor<'a> {
    analysis: &'a Analysis,
    specification: &'a Specification,
    writer: RepairWriter,
    own_parameters: OwnParameters<'a>,
    /// A copy of the document, in which edits are tried.
    draft: OnceCell<RefCell<Host>>,
}

impl<'a> SourceAuthor<'a> {
    pub fn new(analysis: &'a Analysis, specification: &'a Specification) -> SourceAuthor<'a> {
        let writer = RepairWriter::new(analysis, &specification.inputs);
        let own_parameters = OwnParameters::of(analysis);
        SourceAuthor { analysis, specification, writer, own_parameters, draft: OnceCell::new() }
    }

    /// One suggestion that adds them all.
    pub fn assumptions(&self, repairs: &[Repair]) -> Option<Suggestion> {
        self.writer.write(self.specification, repairs)
    }

    pub fn bound(&self, bound: WindowBound, value: u32) -> Option<Suggestion> {
        let suggestion = self.analysis.bound_suggestion(bound, value)?;
        if self.own_parameters.allow(&suggestion.fix.edits) { Some(suggestion) } else { None }
    }

    fn edited(&self, edits: &[Edit]) -> Option<Specification> {
        let analysis = self.analysis;
        let fork = || RefCell::new(analysis.clone().fork_host(analysis.overrides().clone()));
        let mut draft = self.draft.get_or_init(fork).borrow_mut();
        draft.set_text(&Edit::apply_all(edits, analysis.text()));
        draft.analysis().expansion().ok()?.specification().ok()
    }
}

impl Author for SourceAuthor<'_> {
    fn admits(&self, repair: Repair) -> bool {
        self.assumptions(&[repair]).is_some_and(|it| self.own_parameters.allow(&it.fix.edits))
    }

    fn window_bounds(&self, items: &[TextRange]) -> Vec<WindowBound> {
        self.analysis.window_bounds(items)
    }

    fn with_bound(&self, bound: WindowBound, value: u32) -> Option<Specification> {
        self.edited(&[windows::edit(bound, value)])
    }

    fn without_end(&self, bound: WindowBound) -> Option<Specification> {
        self.edited(&self.analysis.removal_of_end(bound)?)
    }
}
