//! The settings that a client may send.

use std::time::Duration;

use serde::Deserialize;
use tlsf_analysis::Diagnostic;
use tlsf_solver::Allowance;

use crate::search::{EXPLANATION_TIME, LOGIC_TIME};

/// The keys of [`Settings`]. Others are ignored: clients keep their own there.
pub const GROUPS: [&str; 6] =
    ["preview", "inlayHints", "warnings", "logic", "realizability", "limits"];

#[derive(Debug, Clone, PartialEq, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub preview: Preview,
    pub inlay_hints: InlayHints,
    pub warnings: Warnings,
    pub logic: Logic,
    pub realizability: Realizability,
    pub limits: Limits,
}

macro_rules! groups {
    ($($group:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $default:expr,)* })*) => {$(
        #[derive(Debug, Clone, PartialEq, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $group { $($(#[$doc])* pub $field: $type,)* }

        impl Default for $group {
            fn default() -> $group {
                $group { $($field: $default,)* }
            }
        }
    )*};
}

groups! {
    Preview {
        on_save: bool = false,
        path: String = "{dir}/{name}.basic.tlsf".into(),
    }
    InlayHints {
        values: bool = true,
        parentheses: bool = false,
    }
    Warnings {
        allow: Vec<String> = Vec::new(),
    }
    Logic {
        enable: bool = true,
        /// In seconds.
        budget: f64 = LOGIC_TIME.as_secs_f64(),
    }
    Realizability {
        enable: bool = true,
        /// In seconds.
        budget: f64 = EXPLANATION_TIME.as_secs_f64(),
        /// In bytes, for every search.
        memory: u64 = Allowance::DEFAULT_MEMORY,
    }
    Limits {
        file_size: u32 = tlsf_analysis::Limits::default().file_size,
        depth: u32 = tlsf_analysis::Limits::default().depth,
        steps: u64 = tlsf_analysis::Limits::default().steps,
        output_size: u64 = tlsf_analysis::Limits::default().output_size,
    }
}

impl Settings {
    pub fn logic_allowance(&self) -> Allowance {
        self.allowance(self.logic.budget)
    }

    pub fn game_allowance(&self) -> Allowance {
        self.allowance(self.realizability.budget)
    }

    fn allowance(&self, seconds: f64) -> Allowance {
        let time = Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
        Allowance { time, memory: self.realizability.memory }
    }

    pub fn shows(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.is_error() || !self.warnings.allow.iter().any(|it| it == diagnostic.code.name())
    }

    pub fn limits(&self) -> tlsf_analysis::Limits {
        let Limits { file_size, depth, steps, output_size } = self.limits;
        tlsf_analysis::Limits { file_size, depth, steps, output_size }
    }
}
