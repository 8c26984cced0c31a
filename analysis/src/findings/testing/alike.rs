//! One warning for the findings of one kind at one place, such as those for the bits of a bus.

use rustc_hash::FxHashMap;
use tlsf_ltl::wording::listed;
use tlsf_syntax::TextRange;

use super::Remark;
use crate::Code;

const MOST_NAMED: usize = 7;

/// For each place and code, the first message and what the later ones were about.
#[derive(Default)]
pub struct AlikeFindings(FxHashMap<(TextRange, Code), (String, Vec<String>)>);

impl AlikeFindings {
    /// Gives the remark back if it is the first of its kind. Otherwise that one names the subject.
    pub fn fold(
        &mut self,
        remark: Remark,
        subject: String,
        shown: &mut [Remark],
    ) -> Option<Remark> {
        let key = |it: &Remark| (it.diagnostic.range, it.diagnostic.code);
        let Some((message, subjects)) = self.0.get_mut(&key(&remark)) else {
            self.0.insert(key(&remark), (remark.diagnostic.message.clone(), Vec::new()));
            return Some(remark);
        };
        subjects.push(subject);
        let mut named = subjects[..subjects.len().min(MOST_NAMED)].to_vec();
        if subjects.len() > MOST_NAMED {
            named.push(format!("{} more", subjects.len() - MOST_NAMED));
        }
        let first = shown.iter_mut().find(|it| key(it) == key(&remark))?;
        first.diagnostic.message = format!("{message}; likewise for {}", listed(named));
        None
    }
}
