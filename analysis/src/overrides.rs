//! Keeps each override with its parameter when an edit renames that, in one step or letter by letter.

use std::collections::BTreeMap;
use std::sync::Arc;

use smol_str::SmolStr;
use tlsf_syntax::{Parse, Section, ast};

use crate::db::Overrides;

/// The parameters of one version of the text, in order: the name and the text of the value.
type Declarations = Arc<[(SmolStr, String)]>;

/// For each override, the last version of the text that had its parameter.
#[derive(Default)]
pub(crate) struct RenameTracker(BTreeMap<SmolStr, Declarations>);

impl RenameTracker {
    /// The overrides under the names of this version.
    pub(crate) fn follow(&mut self, overrides: &Overrides, text: &str, parse: &Parse) -> Overrides {
        let mut last_seen = std::mem::take(&mut self.0);
        if overrides.is_empty() {
            return Overrides::new();
        }
        let now = declarations(text, parse);
        let mut followed = Overrides::new();
        for (name, &value) in overrides {
            let before = last_seen.remove(name);
            let renamed = before.as_ref().and_then(|before| new_name(name, before, &now));
            let name = renamed.filter(|&new| !overrides.contains_key(new)).unwrap_or(name);
            let seen = if declares(&now, name) { Some(now.clone()) } else { before };
            self.0.extend(seen.map(|seen| (name.clone(), seen)));
            followed.insert(name.clone(), value);
        }
        followed
    }
}

/// A renamed parameter is a new name with the place and the value of one that is gone.
fn new_name<'a>(name: &str, before: &Declarations, now: &'a Declarations) -> Option<&'a SmolStr> {
    if declares(now, name) || now.len() != before.len() {
        return None;
    }
    let place = before.iter().position(|(old, _)| old == name)?;
    let (new, value) = &now[place];
    (*value == before[place].1 && !declares(before, new)).then_some(new)
}

fn declares(declarations: &Declarations, name: &str) -> bool {
    declarations.iter().any(|(declared, _)| declared == name)
}

fn declarations(text: &str, parse: &Parse) -> Declarations {
    let declaration = |item: ast::Item<'_>| {
        let ast::Item::Parameter(parameter) = item else { return None };
        let value = parameter.value().map_or("", |value| &text[value.node().range()]);
        Some((item.name()?.text().into(), value.to_owned()))
    };
    let sections = parse.file().sections().filter(|node| node.section() == Section::Parameters);
    sections.flat_map(ast::SectionNode::items).filter_map(declaration).collect()
}

#[cfg(test)]
mod tests {
    use crate::Host;

    /// Overrides `n` with 9, puts each list of parameters in place of the last, and gives the values.
    fn after_edits(edits: &[&str]) -> String {
        let file =
            |parameters: &str| format!("GLOBAL {{ PARAMETERS {{ {parameters} }} }} MAIN {{}}");
        let mut host = Host::new(file("n = 2; k = n + 1;"), Default::default());
        host.set_parameters([("n".into(), 9)].into()).unwrap();
        edits.iter().for_each(|parameters| host.set_text(&file(parameters)));
        let parameters = host.analysis().parameters();
        let values = parameters.iter().map(|it| format!("{}={}", it.name, it.value.unwrap_or(-1)));
        values.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn an_override_follows_a_rename_and_its_undoing() {
        assert_eq!(after_edits(&["m = 2; k = m + 1;"]), "m=9 k=10");
        assert_eq!(after_edits(&["m = 2; k = m + 1;", "n = 2; k = n + 1;"]), "n=9 k=10");
        assert_eq!(after_edits(&["n = 3; k = 1;", "m = 3; k = 1;"]), "m=9 k=1");
    }

    #[test]
    fn a_name_may_be_typed_through_an_empty_and_a_taken_one() {
        let edits = [" = 2; k = 1;", "k = 2; k = 1;", "ke = 2; k = 1;", "key = 2; k = 1;"];
        assert_eq!(after_edits(&edits), "key=9 k=1");
    }

    #[test]
    fn another_parameter_gets_no_override() {
        assert_eq!(after_edits(&["m = 3; k = 1;"]), "m=3 k=1");
        assert_eq!(after_edits(&["k = 2;"]), "k=2");
        assert_eq!(after_edits(&["m = 2; n = 2;"]), "m=2 n=9");
        assert_eq!(after_edits(&["k = 2; m = 1;"]), "k=2 m=1");
    }
}
