//! The first column in which the canonical forms part, as a sentence.

use crate::{Subject, report};
use sumcarry_netlist::InputMeaning;
use sumcarry_prover::{Difference, DifferingTerm};
use sumcarry_source::Order;

const MAX_TERMS_SHOWN: usize = 3;
const MAX_TERMS_LEFT_OUT: usize = 20;

#[inline(never)]
pub(crate) fn difference(subject: &Subject, difference: &Difference) -> report::Difference {
    let claims = &subject.problem.claims;
    let claim = claims[difference.claim].label.clone();
    let column =
        format!("column {}{}", difference.bit, if claims.len() > 1 { format!(" of {claim}") } else { String::new() });
    let shown = &difference.terms[..difference.terms.len().min(MAX_TERMS_SHOWN)];
    let more = difference.term_count.saturating_sub(shown.len());
    let listed = |missing: bool| -> Option<Vec<String>> {
        shown.iter().filter(|term| term.missing == missing).map(|term| term_text(subject, term)).collect()
    };
    // A few terms out of many, or terms with no names, would point nowhere.
    let told = listed(true).zip(listed(false)).filter(|_| more <= MAX_TERMS_LEFT_OUT);
    let text = match told.and_then(|(missing, extra)| sentence(&missing, &extra, &column)) {
        Some(sentence) if more == 0 => format!("{sentence}."),
        Some(sentence) => format!("{sentence}; the forms differ there by {} terms in all.", difference.term_count),
        None if difference.term_count == 1 => format!("The forms first part in {column}, by one term."),
        None => format!("The forms first part in {column}, by {} terms.", difference.term_count),
    };
    report::Difference { claim, bit: difference.bit, text }
}

fn sentence(missing: &[String], extra: &[String], column: &str) -> Option<String> {
    Some(match (missing, extra) {
        ([], []) => return None,
        ([only], []) => format!("{only} is missing from {column}"),
        (_, []) => format!("{} are missing from {column}", enumerated(missing)),
        ([], [only]) => format!("{only} does not belong in {column}"),
        ([], _) => format!("{} do not belong in {column}", enumerated(extra)),
        _ => format!("{} stands in {column} in place of {}", extra.join(" + "), missing.join(" + ")),
    })
}

/// For two or more.
fn enumerated(items: &[String]) -> String {
    format!("{} and {}", items[..items.len() - 1].join(", "), items[items.len() - 1])
}

/// `None` if a factor has no name.
fn term_text(subject: &Subject, term: &DifferingTerm) -> Option<String> {
    let mut numbers = term.inputs.clone();
    numbers.order();
    let inputs = numbers.iter().map(|&number| match subject.flattened.inputs[number] {
        InputMeaning::Port { port, bit, cycle } => {
            let (port, schedule) = (&subject.ports()[port], &subject.specification.schedule);
            let is_timed = schedule.cycles.is_some() && !schedule.held.contains(&(port.first + bit));
            Some(port.bit_name(bit) + &if is_timed { format!("@{cycle}") } else { String::new() })
        }
        InputMeaning::State(origin) => Some(format!("{}@0", subject.signal_name(origin)?)),
    });
    let others = term.others.iter().map(|&origin| subject.signal_name(origin));
    let factors = inputs.chain(others).collect::<Option<Vec<String>>>()?;
    Some(if factors.is_empty() { "1".to_owned() } else { factors.join("&") })
}
