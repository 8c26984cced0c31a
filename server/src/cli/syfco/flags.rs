//! SyFCo's flags, declared once. They are parsed by hand, since clap has no `-nnf` or `-pf`.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;

use super::settings::SyfcoSettings;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Query {
    Reactivity,
    Check,
    Title,
    Description,
    Semantics,
    Target,
    Tags,
    Parameters,
    Info,
    Inputs,
    Outputs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FlagAction {
    /// A value that configuration files hold too, with its default. `quoted` is how they write it.
    Setting {
        default: Option<&'static str>,
        quoted: bool,
    },
    /// A switch that configuration files hold too.
    Switch,
    Output,
    ReadConfig,
    WriteConfig,
    PartFile,
    Parameter,
    Stdin,
    Ask(Query),
    Version,
    Help,
}

pub struct Flag {
    pub short: &'static str,
    /// Without its dashes.
    pub long: &'static str,
    pub action: FlagAction,
    help: &'static str,
}

const fn word(default: Option<&'static str>) -> FlagAction {
    FlagAction::Setting { default, quoted: false }
}

const fn string(default: &'static str) -> FlagAction {
    FlagAction::Setting { default: Some(default), quoted: true }
}

macro_rules! flags {
    ($($short:literal $long:literal $action:expr => $help:literal)*) => {{
        use {FlagAction::*, Query::*};
        &[$(Flag { short: $short, long: $long, action: $action, help: $help }),*]
    }};
}

pub static FLAGS: &[Flag] = flags! {
    "-o" "output" Output => "Write to this file"
    "-r" "read-config" ReadConfig => "Take settings from this file; later flags win"
    "-w" "write-config" WriteConfig => "Save the settings in this file"
    "-f" "format" word(Some("full")) => "A format of `tlsf convert`"
    "-m" "mode" word(Some("pretty")) => "`pretty` for few parentheses, `fully` for all"
    "-q" "quote" word(Some("none")) => "`double` for names in quotes, or `none`"
    "-pf" "part-file" PartFile => "Also list the inputs and outputs in this file"
    "-bd" "bus-delimiter" string("_") => "What stands between a bus and an index"
    "-ps" "prime-symbol" string("'") => "What stands for ' in names"
    "-as" "at-symbol" string("@") => "What stands for @ in names"
    "-in" "stdin" Stdin => "Read standard input"
    "-os" "overwrite-semantics" word(None) => "Convert to these semantics"
    "-ot" "overwrite-target" word(None) => "Use this TARGET"
    "-op" "overwrite-parameter" Parameter => "Set a parameter, as NAME=VALUE"
    "-s0" "weak-simplify" Switch => "Drop constants and repeated operators"
    "-s1" "strong-simplify" Switch => "-s0 -pgo -pfo -pxo, negations moved inwards, and a little more"
    "-nnf" "negation-normal-form" Switch => "Move negations to the signals"
    "-pgi" "push-globally-inwards" Switch => "Distribute G over &&"
    "-pfi" "push-finally-inwards" Switch => "Distribute F over ||"
    "-pxi" "push-next-inwards" Switch => "Distribute X over && and ||"
    "-pgo" "pull-globally-outwards" Switch => "Undo -pgi"
    "-pfo" "pull-finally-outwards" Switch => "Undo -pfi"
    "-pxo" "pull-next-outwards" Switch => "Undo -pxi"
    "-nw" "no-weak-until" Switch => "Rewrite W"
    "-nr" "no-release" Switch => "Rewrite R"
    "-nf" "no-finally" Switch => "Rewrite F"
    "-ng" "no-globally" Switch => "Rewrite G"
    "-nd" "no-derived" Switch => "Rewrite W, F, G, O and H"
    "-gr" "generalized-reactivity" Ask(Reactivity) => "Say whether the file is in GR(k)"
    "-c" "check" Ask(Check) => "Say whether the file is valid"
    "-t" "print-title" Ask(Title) => "Print TITLE"
    "-d" "print-description" Ask(Description) => "Print DESCRIPTION"
    "-s" "print-semantics" Ask(Semantics) => "Print the semantics that the formula is for"
    "-g" "print-target" Ask(Target) => "Print the machine that the formula is for"
    "-a" "print-tags" Ask(Tags) => "Print TAGS"
    "-p" "print-parameters" Ask(Parameters) => "List the parameters"
    "-i" "print-info" Ask(Info) => "Print all fields of INFO"
    "-ins" "print-input-signals" Ask(Inputs) => "List the inputs"
    "-outs" "print-output-signals" Ask(Outputs) => "List the outputs"
    "-v" "version" Version => "Print the version"
    "-h" "help" Help => "Print this list"
};

#[derive(Default)]
pub struct Call {
    pub settings: SyfcoSettings,
    pub parameters: Vec<String>,
    pub files: Vec<PathBuf>,
    pub stdin: bool,
    pub output: Option<PathBuf>,
    pub part_file: Option<PathBuf>,
    pub read_configs: Vec<PathBuf>,
    pub config_files: Vec<PathBuf>,
    pub query: Option<Query>,
    /// Text to print instead of reading any file.
    pub about: Option<String>,
    /// The flags that raise limits, with their values.
    pub limits: Vec<OsString>,
}

impl FlagAction {
    fn takes_value(self) -> bool {
        use FlagAction::*;
        matches!(self, Setting { .. } | Output | ReadConfig | WriteConfig | PartFile | Parameter)
    }
}

impl Call {
    pub fn parse(args: impl IntoIterator<Item = OsString>) -> Result<Call, String> {
        let mut call = Call::default();
        let mut args = args.into_iter();
        while let Some(arg) = args.next() {
            // SyFCo itself knows this flag only with the typing error.
            let name = arg.to_string_lossy().replace("--no-realease", "--no-release");
            let mut value = || args.next().ok_or_else(|| format!("`{name}` needs a value"));
            let is_named =
                |flag: &&Flag| name == flag.short || name.strip_prefix("--") == Some(flag.long);
            match FLAGS.iter().find(is_named) {
                Some(flag) if flag.action.takes_value() => call.apply(flag, value()?)?,
                Some(flag) => call.apply(flag, "true".into())?,
                None if name.starts_with("--max-") && name.contains('=') => call.limits.push(arg),
                None if name.starts_with("--max-") => call.limits.extend([arg, value()?]),
                None if name.starts_with('-') && !PathBuf::from(&arg).exists() => {
                    return Err(format!("there is no flag `{name}`; `--help` lists them"));
                }
                None => call.files.push(arg.into()),
            }
        }
        Ok(call)
    }

    fn apply(&mut self, flag: &'static Flag, value: OsString) -> Result<(), String> {
        let text = || value.to_string_lossy().into_owned();
        match flag.action {
            FlagAction::Setting { .. } | FlagAction::Switch => self.settings.set(flag, text()),
            FlagAction::Output => self.output = Some(value.into()),
            FlagAction::ReadConfig => {
                self.settings.read(value.as_ref())?;
                self.read_configs.push(value.into());
            }
            FlagAction::WriteConfig => self.config_files.push(value.into()),
            FlagAction::PartFile => self.part_file = Some(value.into()),
            FlagAction::Parameter => self.parameters.push(text()),
            FlagAction::Stdin => self.stdin = true,
            FlagAction::Ask(query) => self.query = Some(query),
            FlagAction::Version => {
                let version = env!("CARGO_PKG_VERSION");
                self.about = Some(format!("tlsf {version}, in place of SyFCo (v1.2.1.2)\n"));
            }
            FlagAction::Help => self.about = Some(help()),
        }
        Ok(())
    }
}

fn help() -> String {
    let mut text =
        "Converts TLSF, with SyFCo's flags\n\nUsage: syfco [OPTIONS] FILE...\n\n".to_owned();
    for Flag { short, long, action, help } in FLAGS {
        let value = if action.takes_value() { " VALUE" } else { "" };
        let _ = writeln!(text, "  {:38}{help}", format!("{short}, --{long}{value}"));
    }
    text + "\nThe --max-* flags of `tlsf convert` raise the limits here too.\n"
}
