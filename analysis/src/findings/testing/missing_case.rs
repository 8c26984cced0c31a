//! Writes the case that is missing: where no other applies, the output keeps its value.

use tlsf_ltl::formula::split_element;
use tlsf_ltl::specification::Specification;
use tlsf_solver::queries::testing::UpdateCase;
use tlsf_syntax::ast::{self, Expr};
use tlsf_syntax::{Element, Section};

use super::rules::Rule;
use crate::diagnostics::insertion;
use crate::source_texts::one_line;
use crate::{Analysis, Fix};

impl Analysis {
    /// `None` unless the text of each case shows its whole condition.
    pub(super) fn missing_case_fix(
        &self,
        specification: &Specification,
        output: &str,
        cases: &[UpdateCase],
    ) -> Option<Fix> {
        if cases.iter().any(|case| case.depth > 1) {
            return None;
        }
        let items = cases.iter().map(|case| specification.conjuncts[case.conjunct].origin.item);
        let mut items = Vec::from_iter(items);
        items.sort_by_key(|item| item.start());
        items.dedup();
        let rules = items.iter().map(|&item| self.rule_at(item)).collect::<Option<Vec<_>>>()?;
        let step = match split_element(output) {
            Some((array, _)) if rules.iter().any(|rule| !rule.binders.is_empty()) => {
                for_each_element(array, &rules)?
            }
            _ => holding(output, rules.iter().map(under_no_binding)),
        };
        let last = self.source.entry_at(items.last()?.start())?;
        let item = match last.section {
            Section::Assert => format!("{step};"),
            _ => format!("G ({step});"),
        };
        let section =
            self.parse().file().sections().find(|it| it.0.range().contains_range(last.range))?;
        let earlier = section.items().find(|it| it.node().range() == last.range)?.node();
        let edits = insertion::after_item(self, earlier, &item);
        Some(Fix { title: format!("Add `{}`", item.trim_end_matches(';')), edits })
    }
}

fn holding(output: &str, conditions: impl Iterator<Item = String>) -> String {
    format!("{} -> next({output}) == {output}", Vec::from_iter(conditions).join(" && "))
}

fn negation(premise: Expr<'_>) -> String {
    let text = one_line(premise.node());
    match premise {
        Expr::NameRef(_) | Expr::Call(_) | Expr::Index(_) | Expr::Paren(_) => format!("!{text}"),
        _ => format!("!({text})"),
    }
}

fn under_no_binding(rule: &Rule<'_>) -> String {
    match rule.binders.as_str() {
        "" => negation(rule.premise),
        binders => format!("(&&{binders} {})", negation(rule.premise)),
    }
}

/// One item for a whole array, if all cases range over it in the same words.
fn for_each_element(array: &str, rules: &[Rule<'_>]) -> Option<String> {
    let nodes =
        rules.iter().flat_map(|rule| rule.node.descendants().filter_map(Element::into_node));
    let calls = nodes.filter_map(ast::Call::cast).filter(|it| it.callee().token().text() == "next");
    let operands = calls.filter_map(|call| Some(one_line(call.arguments().next()?.node())));
    let mut elements = operands.filter(|text| split_element(text).is_some_and(|it| it.0 == array));
    let (element, binders) = (elements.next()?, &rules[0].binders);
    if elements.any(|other| other != element) || rules.iter().any(|rule| rule.binders != *binders) {
        return None;
    }
    let step = holding(&element, rules.iter().map(|rule| negation(rule.premise)));
    Some(format!("&&{binders} ({step})"))
}
