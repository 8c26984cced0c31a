//! Searches for the point at which a monotone test changes its answer.

use crate::budget::Halt;

/// A failure after more steps than this counts as one in the limit. A formula that never fails
/// takes a proof for each doubling up to here.
const LATEST_FAILURE: usize = 255;

/// A value between the two that helps, while its neighbour towards `futile` does not.
pub fn bisect(
    mut futile: i64,
    mut helpful: i64,
    mut helps: impl FnMut(u32) -> Result<bool, Halt>,
) -> Result<u32, Halt> {
    while helpful.abs_diff(futile) > 1 {
        let middle = helpful.midpoint(futile);
        *(if helps(middle as u32)? { &mut helpful } else { &mut futile }) = middle;
    }
    Ok(helpful as u32)
}

/// Like [`bisect`], but `furthest` need not help, and near values are tried first.
pub fn nearest_that_helps(
    start: u32,
    furthest: u32,
    mut helps: impl FnMut(u32) -> Result<bool, Halt>,
) -> Result<Option<u32>, Halt> {
    let at = |distance| if furthest < start { start - distance } else { start + distance };
    let (most, mut futile) = (start.abs_diff(furthest), 0u32);
    while futile < most {
        let further = most.min(futile.saturating_mul(2).max(1));
        if helps(at(further))? {
            return Ok(Some(at(bisect(futile.into(), further.into(), |it| helps(at(it)))?)));
        }
        futile = further;
    }
    Ok(None)
}

/// The first step by which something has failed.
pub fn first_failure(
    mut has_failed_by: impl FnMut(usize) -> Result<bool, Halt>,
) -> Result<Option<usize>, Halt> {
    let longest = LATEST_FAILURE as u32 + 1;
    let length = nearest_that_helps(0, longest, |length| has_failed_by(length as usize - 1))?;
    Ok(length.map(|length| length as usize - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_failure_is_found() {
        for step in 0..=LATEST_FAILURE + 1 {
            let expected = (step <= LATEST_FAILURE).then_some(step);
            assert_eq!(first_failure(|by| Ok(by >= step)), Ok(expected));
        }
    }
}
