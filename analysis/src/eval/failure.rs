//! Errors of evaluation, with the calls and bindings that led to them.

use std::collections::VecDeque;

use smol_str::SmolStr;

use super::Value;
use super::evaluator::Evaluator;
use crate::code::Code;
use crate::hir::item_diagnostic::{ItemDiagnostic, Site};
use tlsf_ltl::wording::counted;

/// How many links are kept at the inner and at the outer end of a long chain.
const INNER_LINKS: usize = 6;
const OUTER_LINKS: usize = 4;

/// Evaluation has stopped; the evaluator knows why. Being empty keeps the common path quick.
pub(super) struct Stopped(());

pub(super) type EvalResult<T> = Result<T, Stopped>;

/// Why an item has no value. Without a problem, the cause shows without evaluating and is
/// reported where it stands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct EvalError(pub Option<Box<ItemDiagnostic>>);

pub(super) enum Backlink {
    Call(SmolStr, Vec<Value>),
    Binding(SmolStr, Value),
    Use(SmolStr),
}

#[derive(Default)]
pub(super) struct Unwinding {
    problem: Option<ItemDiagnostic>,
    inner: Vec<(Site, Backlink)>,
    omitted: u64,
    outer: VecDeque<(Site, Backlink)>,
    /// The place where the budget ran out says little, so the error moves outwards.
    pub out_of_steps: bool,
}

impl Evaluator<'_> {
    #[cold]
    pub fn fail(&mut self, code: Code, site: Site, message: String) -> Stopped {
        self.fail_with(code, site, message, Vec::new())
    }

    /// Like [`Evaluator::fail`], with places in the same item that come before the calls.
    #[cold]
    pub fn fail_with(
        &mut self,
        code: Code,
        site: Site,
        message: String,
        related: Vec<(Site, String)>,
    ) -> Stopped {
        let problem = ItemDiagnostic { related, ..ItemDiagnostic::new(code, site, message) };
        self.unwinding = Unwinding { problem: Some(problem), ..Unwinding::default() };
        Stopped(())
    }

    /// Stops without a message.
    #[cold]
    pub fn give_up(&mut self) -> Stopped {
        self.inherit(&EvalError(None))
    }

    #[cold]
    pub fn inherit(&mut self, failure: &EvalError) -> Stopped {
        let mut problem = failure.0.as_deref().cloned();
        problem.iter_mut().for_each(|problem| problem.related.truncate(INNER_LINKS + OUTER_LINKS));
        self.unwinding = Unwinding { problem, ..Unwinding::default() };
        Stopped(())
    }

    /// Notes a call, binding or name that the error passes on its way out.
    #[cold]
    pub fn passing(
        &mut self,
        stop: Stopped,
        site: Site,
        link: impl FnOnce() -> Backlink,
    ) -> Stopped {
        let unwinding = &mut self.unwinding;
        match &mut unwinding.problem {
            None => {}
            Some(_) if unwinding.out_of_steps => {}
            Some(_) if unwinding.inner.len() < INNER_LINKS => unwinding.inner.push((site, link())),
            Some(_) => {
                unwinding.outer.push_back((site, link()));
                if unwinding.outer.len() > OUTER_LINKS {
                    unwinding.outer.pop_front();
                    unwinding.omitted += 1;
                }
            }
        }
        stop
    }

    /// Notes a loop or call around the place where evaluation stopped.
    #[cold]
    pub fn leaving(&mut self, stop: Stopped, site: Site) -> Stopped {
        if let Some(problem) =
            self.unwinding.problem.as_mut().filter(|_| self.unwinding.out_of_steps)
        {
            problem.site = site;
        }
        stop
    }

    pub fn failure(&mut self, _: Stopped) -> EvalError {
        let Unwinding { problem, inner, omitted, outer, .. } = std::mem::take(&mut self.unwinding);
        let Some(mut problem) = problem else { return EvalError(None) };
        for (index, (site, link)) in inner.into_iter().chain(outer).enumerate() {
            let skipped = if index == INNER_LINKS && omitted > 0 {
                format!("{} further out, ", counted(omitted + 1, "level"))
            } else {
                String::new()
            };
            problem.related.push((site, skipped + &self.describe(&link)));
        }
        EvalError(Some(Box::new(problem)))
    }

    fn describe(&self, link: &Backlink) -> String {
        match link {
            Backlink::Call(name, arguments) => {
                format!("in the call {}", self.show_call(name, arguments))
            }
            Backlink::Binding(name, value) => format!("with `{name} = {}`", self.show(*value)),
            Backlink::Use(name) => format!("`{name}` is needed here"),
        }
    }

    pub fn show(&self, value: Value) -> String {
        self.store.show(self.db, value, 40)
    }

    pub fn show_call(&self, name: &str, arguments: &[Value]) -> String {
        format!(
            "`{name}({})`",
            arguments.iter().map(|&value| self.show(value)).collect::<Vec<_>>().join(", ")
        )
    }
}
