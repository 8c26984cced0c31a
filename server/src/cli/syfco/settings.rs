//! The settings that SyFCo takes from flags and from configuration files alike.

use std::collections::BTreeMap;
use std::path::Path;

use tlsf_ltl::export::{Format, Naming, Options, Parentheses};
use tlsf_ltl::transform::{Direction, Transformations};

use super::flags::{FLAGS, Flag, FlagAction};
use crate::cli::conversion::{parse_machine, parse_semantics};

/// Values by the long names of their flags. A switch is `true` or `false`.
pub struct SyfcoSettings(BTreeMap<&'static str, String>);

impl Default for SyfcoSettings {
    fn default() -> SyfcoSettings {
        let default = |flag: &Flag| match flag.action {
            FlagAction::Setting { default, .. } => Some((flag.long, default?.to_owned())),
            FlagAction::Switch => Some((flag.long, "false".to_owned())),
            _ => None,
        };
        SyfcoSettings(FLAGS.iter().filter_map(default).collect())
    }
}

impl SyfcoSettings {
    pub fn set(&mut self, flag: &Flag, value: String) {
        self.0.insert(flag.long, value);
    }

    pub fn read(&mut self, path: &Path) -> Result<(), String> {
        let shown = path.display();
        let text =
            std::fs::read_to_string(path).map_err(|it| format!("cannot read {shown}: {it}"))?;
        for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            self.read_line(line).map_err(|fault| format!("{shown}:{}: {fault}", index + 1))?;
        }
        Ok(())
    }

    /// Any number of `key = value`, then perhaps a comment.
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (key, after) = rest.split_once('=').ok_or("expected `key = value`")?;
            let (key, after) = (key.trim_end(), after.trim_start());
            let (value, after) = match after.strip_prefix('"') {
                Some(inside) => {
                    inside.split_once('"').ok_or("the string lacks its closing quote")?
                }
                None => after.split_at(after.find([' ', '\t', '#']).unwrap_or(after.len())),
            };
            let flag = saved_flags().find(|flag| config_key(flag) == key);
            let flag = flag.ok_or_else(|| format!("there is no setting `{key}`"))?;
            if flag.action == FlagAction::Switch && value.parse::<bool>().is_err() {
                return Err(format!("`{key}` is `true` or `false`, not `{value}`"));
            }
            self.set(flag, value.to_owned());
            rest = after.trim_start();
        }
        Ok(())
    }

    /// The text of a configuration file, which SyFCo reads too.
    pub fn saved(&self) -> String {
        let line = |flag: &Flag| {
            let key = config_key(flag);
            match (self.0.get(flag.long), flag.action) {
                (None, _) => format!("# {key} = ...\n"),
                (Some(value), FlagAction::Setting { quoted: true, .. }) => {
                    format!("{key} = \"{value}\"\n")
                }
                (Some(value), _) => {
                    // SyFCo wants the machine first, and no capitals.
                    let mut words: Vec<_> =
                        value.split(',').map(|it| it.trim().to_lowercase()).collect();
                    words.sort_by_key(|word| parse_machine(word).is_err());
                    format!("{key} = {}\n", words.join(","))
                }
            }
        };
        saved_flags().map(line).collect()
    }

    pub fn options(&self) -> Result<Options, String> {
        let given = |long: &str| self.0.get(long).map(String::as_str);
        let on = |long: &str| self.0[long] == "true";
        let either = |long: &str, words: [&str; 2]| match self.0[long].as_str() {
            word if words.contains(&word) => Ok(word == words[1]),
            word => Err(format!("the {long} is `{}` or `{}`, not `{word}`", words[0], words[1])),
        };
        let direction = |operator: &str| {
            let (push, pull) =
                (format!("push-{operator}-inwards"), format!("pull-{operator}-outwards"));
            match (on(&push), on(&pull)) {
                (true, true) => Err(format!("`--{push}` and `--{pull}` exclude each other")),
                (true, false) => Ok(Some(Direction::Inwards)),
                (false, pulled) => Ok(pulled.then_some(Direction::Outwards)),
            }
        };
        let fully = either("mode", ["pretty", "fully"])?;
        Ok(Options {
            parentheses: if fully { Parentheses::All } else { Parentheses::Few },
            quote: either("quote", ["none", "double"])?,
            naming: Naming {
                bus_delimiter: self.0["bus-delimiter"].clone(),
                prime_symbol: self.0["prime-symbol"].clone(),
                at_symbol: self.0["at-symbol"].clone(),
            },
            semantics: given("overwrite-semantics").map(parse_semantics).transpose()?,
            target: given("overwrite-target").map(parse_machine).transpose()?,
            transformations: Transformations {
                weak_simplify: on("weak-simplify"),
                strong_simplify: false,
                compact: on("strong-simplify"),
                negation_normal_form: on("negation-normal-form"),
                globally: direction("globally")?,
                finally: direction("finally")?,
                next: direction("next")?,
                no_weak_until: on("no-weak-until"),
                no_release: on("no-release"),
                no_finally: on("no-finally"),
                no_globally: on("no-globally"),
                no_derived: on("no-derived"),
            },
            ..Options::new(Format::named(&self.0["format"])?)
        })
    }
}

fn saved_flags() -> impl Iterator<Item = &'static Flag> {
    FLAGS
        .iter()
        .filter(|flag| matches!(flag.action, FlagAction::Setting { .. } | FlagAction::Switch))
}

fn config_key(flag: &Flag) -> String {
    flag.long.replace('-', "_")
}
