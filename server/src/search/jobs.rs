//! Each question as a job for the worker, and as a function that has an answer however that ends.

use serde::{Deserialize, Serialize};
use tlsf_analysis::{
    Diagnostic, Findings, Realizability, RunAnswer, SearchUpdate, TestReport, logic_undecided,
};
use tlsf_solver::queries::comparison::{Comparison, compare};
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::TextRange;

use super::worker::announce;
use super::{Job, Refusal, Source, Supervisor, reason};

impl Supervisor<'_> {
    /// For a job whose last update is its answer.
    pub(super) fn answer<J: Job>(self, job: &J) -> Result<Result<J::Update, Halt>, Refusal> {
        let mut last = None;
        let halt = self.run(job, |update| last = Some(update))?;
        Ok(last.ok_or(halt.unwrap_or(Halt::Crashed)))
    }

    /// `main` is where a file is told that nothing is known. A file with errors has no findings.
    pub fn contradictions(self, source: Source, main: TextRange) -> Vec<Diagnostic> {
        match self.answer(&Contradictions(source)) {
            Ok(Ok(found)) => found,
            Ok(Err(halt)) => vec![logic_undecided(main, &reason(self.allowance, halt))],
            Err(_) => Vec::new(),
        }
    }

    /// `listener` hears the verdict at once, and then all that is known whenever that grows.
    pub fn explanation(
        self,
        job: &Explanation,
        main: TextRange,
        mut listener: impl FnMut(&Findings),
    ) -> Result<Findings, Refusal> {
        let mut last = Err(Halt::Crashed);
        let stopped = self.run(job, |update| last = update.inspect(&mut listener))?;
        let reason = |halt| reason(self.allowance, halt);
        Ok(match (last, stopped) {
            (Ok(findings), None) => findings,
            (Ok(findings), Some(halt)) => findings.cut_short(&reason(halt)),
            (Err(halt), _) => Findings::undecided(main, &reason(stopped.unwrap_or(halt))),
        })
    }

    /// `listener` hears all that is known whenever that grows, and `untested` is the answer if the
    /// search finds nothing.
    pub fn tests(
        self,
        job: &Tests,
        untested: TestReport,
        mut listener: impl FnMut(&TestReport),
    ) -> TestReport {
        let mut last = untested;
        let stopped = self.run(job, |report| {
            listener(&report);
            last = report;
        });
        match stopped {
            Ok(None) => {}
            Ok(Some(halt)) => last.halt = Some(reason(self.allowance, halt)),
            Err(_) => last.halt = Some("the specification has errors".to_owned()),
        }
        last
    }

    pub fn trace(self, job: &Trace) -> Result<RunAnswer, Refusal> {
        Ok(self.answer(job)?.unwrap_or_else(RunAnswer::Undecided))
    }

    /// The two files have no errors.
    pub fn compare(self, old: Source, new: Source) -> Comparison {
        let answer = self.answer(&Compare([old, new])).unwrap_or(Err(Halt::Crashed));
        answer.unwrap_or_else(Comparison::unknown)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Contradictions(Source);

impl Job for Contradictions {
    type Update = Vec<Diagnostic>;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        Ok(self.0.analyse()?.find_contradictions(budget, &announce, &Self::report)?)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Explanation {
    pub source: Source,
    /// The file is known to be unrealizable, and nothing but the warnings on its cores are wanted.
    pub only_cores: bool,
}

impl Job for Explanation {
    type Update = Result<Findings, Halt>;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let analysis = self.source.analyse()?;
        let listener = &mut |update: SearchUpdate| match update {
            SearchUpdate::Activity(activity) => announce(activity),
            SearchUpdate::Findings(findings) => {
                let mut findings = findings.clone();
                if self.only_cores {
                    // Each member is printed anyway.
                    findings.diagnostics.iter_mut().for_each(|warning| warning.related.clear());
                    findings.diagnostics = analysis.without_silenced(findings.diagnostics);
                }
                Self::report(Ok(findings));
            }
            SearchUpdate::Undecided(halt) => Self::report(Err(halt)),
        };
        Ok(analysis.explain_realizability(self.only_cores, budget, listener)?)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Tests {
    pub source: Source,
    pub verdict: Realizability,
}

impl Job for Tests {
    type Update = TestReport;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let analysis = self.source.analyse()?;
        announce("running the tests");
        let is_realizable = match self.verdict {
            Realizability::Undecided => None,
            verdict => Some(verdict == Realizability::Realizable),
        };
        let listener = &mut |report: &TestReport| Self::report(report.clone());
        Ok(analysis.run_tests(
            is_realizable,
            budget,
            &|halt| reason(budget.allowance(), halt),
            listener,
        )?)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Trace {
    pub source: Source,
    pub such_that: Option<String>,
}

impl Job for Trace {
    type Update = RunAnswer;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let analysis = self.source.analyse()?;
        announce("looking for a run");
        let mut specification = analysis.with_source_texts(analysis.specification_before_naming()?);
        let evaluate = |text: String| analysis.extra_formula(&text, &mut specification);
        let condition =
            self.such_that.map(evaluate).transpose().map_err(Refusal::ConditionErrors)?;
        Self::report(RunAnswer::find(&specification, condition, budget));
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
pub struct Compare([Source; 2]);

impl Job for Compare {
    type Update = Comparison;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let Compare([old, new]) = self;
        announce("comparing");
        Self::report(compare(&old.analyse()?.comparand()?, &new.analyse()?.comparand()?, budget));
        Ok(())
    }
}
