//! Whether an edit that suits the overrides also suits the parameters that the file has.

use std::cell::{OnceCell, RefCell};

use tlsf_syntax::Edit;

use crate::{Analysis, Host, Overrides};

pub(crate) struct OwnParameters<'a> {
    analysis: &'a Analysis,
    /// The file without overrides, and the number of errors that it has before any edit.
    plain: OnceCell<(RefCell<Host>, usize)>,
}

impl OwnParameters<'_> {
    pub fn of(analysis: &Analysis) -> OwnParameters<'_> {
        OwnParameters { analysis, plain: OnceCell::new() }
    }

    /// False if the edits add an error that would show once the overrides are gone.
    pub fn allow(&self, edits: &[Edit]) -> bool {
        if self.analysis.overrides().is_empty() {
            return true;
        }
        let (host, known) = self.plain.get_or_init(|| {
            let host = self.analysis.clone().fork_host(Overrides::new());
            let known = host.analysis().errors().len();
            (RefCell::new(host), known)
        });
        let mut host = host.borrow_mut();
        host.set_text(&Edit::apply_all(edits, self.analysis.text()));
        host.analysis().errors().len() <= *known
    }
}
