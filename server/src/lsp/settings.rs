//! The settings that a client may send.

use std::time::Duration;

use serde::Deserialize;
use tlsf_analysis::{Diagnostic, GameLimits};

use crate::memory::within_installed;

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
        budget: f64 = 5.0,
    }
    Realizability {
        enable: bool = true,
        /// In seconds.
        budget: f64 = GameLimits::default().time.as_secs_f64(),
        /// In bytes.
        memory: u64 = GameLimits::default().memory,
    }
    Limits {
        file_size: u32 = tlsf_analysis::Limits::default().file_size,
        depth: u32 = tlsf_analysis::Limits::default().depth,
        steps: u64 = tlsf_analysis::Limits::default().steps,
        output_size: u64 = tlsf_analysis::Limits::default().output_size,
    }
}

impl Logic {
    pub fn time(&self) -> Duration {
        duration(self.budget)
    }
}

impl Realizability {
    pub fn limits(&self) -> GameLimits {
        GameLimits { time: duration(self.budget), memory: within_installed(self.memory) }
    }
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)
}

impl Settings {
    pub fn shows(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.is_error() || !self.warnings.allow.iter().any(|it| it == diagnostic.code.name())
    }

    pub fn limits(&self) -> tlsf_analysis::Limits {
        let Limits { file_size, depth, steps, output_size } = self.limits;
        tlsf_analysis::Limits { file_size, depth, steps, output_size }
    }
}
