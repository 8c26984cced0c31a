//! From a file and a design in AIGER or Verilog to the verdict of `verify`.

use serde::{Deserialize, Serialize};
use tlsf_solver::Budget;
use tlsf_solver::circuit::{Aig, Player};
use tlsf_solver::queries::hardware::{Clocking, Hardware};
use tlsf_solver::verification::Verification;

use super::yosys::Verilog;
use super::{Job, Refusal, Source, Supervisor};

#[derive(Serialize, Deserialize)]
pub enum Design {
    Aiger(Aig),
    Verilog(Verilog),
}

#[derive(Serialize, Deserialize)]
pub struct Verify {
    pub source: Source,
    pub design: Design,
    pub clocking: Clocking,
    pub player: Player,
}

impl Supervisor<'_> {
    pub fn verify(self, job: &Verify) -> Result<Verification, Refusal> {
        Ok(self.answer(job)?.unwrap_or_else(Verification::Undecided))
    }
}

impl Job for Verify {
    type Update = Verification;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let analysis = self.source.analyse()?;
        let specification = analysis.with_source_texts(analysis.specification()?);
        let hardware = match self.design {
            Design::Aiger(circuit) => Hardware { circuit, undefined: 0, clocked_by: None },
            Design::Verilog(verilog) => {
                verilog.elaborate(&specification).map_err(Refusal::Usage)?
            }
        };
        match hardware.verify(specification, &self.clocking, self.player, budget) {
            Verification::Unconvertible(objection) => Err(vec![analysis.locate(objection)].into()),
            verification => {
                Self::report(verification);
                Ok(())
            }
        }
    }
}
