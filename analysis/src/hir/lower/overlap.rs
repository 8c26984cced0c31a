//! Finds the patterns of an enum that cover a common bit vector.
//!
//! With `*`, this is the orthogonal vectors problem, for which no linear method is known. Divide
//! and conquer on the bits is close to linear for the enums that people and generators write:
//! those with few arrangements of `*`, and those that are the leaves of a decision tree.

use rustc_hash::FxHashMap;

/// So few patterns are compared in pairs.
const FEW: usize = 8;

struct EnumPattern {
    /// The position of the enum value that it belongs to.
    value: usize,
    /// For each 64 bits, those that are not `*` and those that are `1`.
    words: Vec<(u64, u64)>,
}

impl EnumPattern {
    fn new(value: usize, bits: &str) -> EnumPattern {
        let word = |chunk: &[u8]| {
            chunk.iter().rev().fold((0, 0), |(fixed, ones), &bit| {
                (fixed << 1 | u64::from(bit != b'*'), ones << 1 | u64::from(bit == b'1'))
            })
        };
        EnumPattern { value, words: bits.as_bytes().chunks(64).map(word).collect() }
    }

    fn bit(&self, position: usize) -> Option<bool> {
        let (fixed, ones) = self.words[position / 64];
        let mask = 1 << (position % 64);
        if fixed & mask == 0 { None } else { Some(ones & mask != 0) }
    }

    fn meets(&self, other: &EnumPattern) -> bool {
        self.words.iter().zip(&other.words).all(|(a, b)| (a.1 ^ b.1) & a.0 & b.0 == 0)
    }
}

/// For each pattern, the first of an earlier value that overlaps it. The patterns have one width,
/// and come with the ascending positions of their values.
pub(super) fn first_overlaps<'a>(
    patterns: impl Iterator<Item = (usize, &'a str)>,
    mut on_work: impl FnMut(usize),
) -> Vec<Option<usize>> {
    let cubes: Vec<EnumPattern> =
        patterns.map(|(value, bits)| EnumPattern::new(value, bits)).collect();
    let mut first: Vec<Option<usize>> = vec![None; cubes.len()];
    // Each class is ascending, and two patterns that overlap are together in one of them.
    let mut classes = vec![Vec::from_iter(0..cubes.len())];
    while let Some(class) = classes.pop() {
        on_work(class.len());
        if class.len() > FEW
            && let Some(parts) =
                by_common_bits(&cubes, &class).or_else(|| by_one_bit(&cubes, &class))
        {
            classes.extend(parts);
            continue;
        }
        for &index in &class {
            let cube = &cubes[index];
            let earlier = &class[..class.partition_point(|&other| cubes[other].value < cube.value)];
            let found = earlier.iter().position(|&other| cubes[other].meets(cube));
            on_work(found.unwrap_or(earlier.len()));
            first[index] = found.map(|at| earlier[at]).into_iter().chain(first[index]).min();
        }
    }
    first
}

/// Partitions by the bits in which no pattern has `*`, unless all agree there.
fn by_common_bits(cubes: &[EnumPattern], class: &[usize]) -> Option<Vec<Vec<usize>>> {
    let mut common = vec![u64::MAX; cubes[class[0]].words.len()];
    for &index in class {
        common.iter_mut().zip(&cubes[index].words).for_each(|(common, word)| *common &= word.0);
    }
    let mut parts: FxHashMap<Vec<u64>, Vec<usize>> = FxHashMap::default();
    for &index in class {
        let key = common.iter().zip(&cubes[index].words).map(|(common, word)| common & word.1);
        parts.entry(key.collect()).or_default().push(index);
    }
    if parts.len() > 1 { Some(parts.into_values().collect()) } else { None }
}

/// Splits on the bit that leaves the fewest pairs, if that is clearly fewer. A `*` goes both ways.
fn by_one_bit(cubes: &[EnumPattern], class: &[usize]) -> Option<Vec<Vec<usize>>> {
    let side = |position: usize, bit: bool| {
        class.iter().copied().filter(move |&index| cubes[index].bit(position) != Some(!bit))
    };
    let pairs =
        |position| side(position, false).count().pow(2) + side(position, true).count().pow(2);
    let positions = 0..64 * cubes[class[0]].words.len();
    let (fewest, position) = positions.map(|position| (pairs(position), position)).min()?;
    if fewest > class.len().pow(2) / 16 * 15 {
        return None;
    }
    Some([false, true].map(|bit| side(position, bit).collect()).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_comparing_all_pairs_finds() {
        let mut counts = [0, 0];
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (padding, stars) = ("*".repeat(random.usize(..70)), random.u8(..6));
            let mut bit = || match random.u8(..10) {
                low if low < stars => '*',
                _ => ['0', '1'][random.usize(..2)],
            };
            let patterns: Vec<(usize, String)> = (0..80)
                .map(|index| (index / 3, padding.chars().chain((0..10).map(|_| bit())).collect()))
                .collect();
            let meet = |a: &str, b: &str| {
                a.bytes().zip(b.bytes()).all(|(a, b)| a == b || a == b'*' || b == b'*')
            };
            let expected: Vec<_> = (patterns.iter())
                .map(|own| patterns.iter().position(|it| it.0 < own.0 && meet(&it.1, &own.1)))
                .collect();
            let given = patterns.iter().map(|(value, bits)| (*value, bits.as_str()));
            assert_eq!(first_overlaps(given, |_| {}), expected);
            expected.iter().for_each(|found| counts[usize::from(found.is_some())] += 1);
        }
        assert!(counts.iter().all(|&count| count > 5000), "{counts:?}");
    }

    #[test]
    fn the_work_on_usual_enums_is_close_to_linear() {
        const COUNT: usize = 6000;
        let shapes: [fn(usize) -> String; 4] = [
            |index| format!("{index:013b}*"),
            |index| format!("{}{index:013b}", ["*0", "0*", "**"][index % 3]),
            |index| match index % 2 {
                0 => format!("{index:013b}*************0"),
                _ => format!("*************{index:013b}1"),
            },
            // No bit is without a `*`.
            |index| match index % 3 {
                0 => format!("01*{index:013b}{:*<26}", ""),
                1 => format!("1*0{:*<13}{index:013b}{:*<13}", "", ""),
                _ => format!("*01{:*<26}{index:013b}", ""),
            },
        ];
        for shape in shapes {
            let (patterns, mut work) = (Vec::from_iter((0..COUNT).map(shape)), 0);
            let given = patterns.iter().map(String::as_str).enumerate();
            assert_eq!(first_overlaps(given, |amount| work += amount), [None; COUNT]);
            assert!(work < 30 * COUNT, "{work} for {}", patterns[0]);
        }
    }
}
