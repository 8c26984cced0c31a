//! Values that take the place of a file's own for its parameters.

use tlsf_analysis::{Host, Overrides};
use tlsf_ltl::wording::listed;

/// Those whose parameter the file has.
pub fn known(host: &Host, mut overrides: Overrides) -> Overrides {
    if !overrides.is_empty() {
        let parameters = host.analysis().parameters();
        overrides.retain(|name, _| parameters.iter().any(|parameter| parameter.name == *name));
    }
    overrides
}

pub fn in_words(overrides: &Overrides) -> String {
    listed(overrides.iter().map(|(name, value)| format!("{name} = {value}")))
}
