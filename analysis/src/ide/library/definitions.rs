//! The text of the library. Bit 0 of a bus is the least significant, and no sum wraps around.
//!
//! SyFCo evaluates every clause whose guard holds, so the guards of a definition exclude each other.

use crate::hir::types::TypeShape;

pub(super) struct LibraryEntry {
    /// One that starts with `NOW` has two variants: `bus`, and `next` for the next value of `bits`.
    pub name: &'static str,
    /// The result, if it is meant to be called by the author and not only by other entries.
    pub offered: Option<TypeShape>,
    /// In the variant `next`, `AT` is `X`. `LEFT` is what the comment calls the value of `bits`.
    pub text: &'static str,
}

const fn public(name: &'static str, text: &'static str) -> LibraryEntry {
    LibraryEntry { name, offered: Some(TypeShape::FORMULA), text }
}

const fn number(name: &'static str, text: &'static str) -> LibraryEntry {
    LibraryEntry { name, offered: Some(TypeShape::NAT), text }
}

const fn helper(name: &'static str, text: &'static str) -> LibraryEntry {
    LibraryEntry { name, offered: None, text }
}

/// The arguments and variables of all entries.
pub(super) const VARIABLES: [&str; 9] =
    ["bits", "other", "k", "i", "j", "less", "carry", "low", "high"];

/// The functions of the library `patterns` that can be pasted too, with their helpers.
pub(super) const FROM_PATTERNS: [&str; 4] =
    ["one_hot", "at_most_one", "_at_most_one_between", "_any_between"];

pub(super) const LIBRARY: &[LibraryEntry] = &[
    public(
        "bus_is",
        "// bits == k, with bit 0 least significant.
bus_is(bits, k) = bus_is_from(bits, k, 0);",
    ),
    helper(
        "bus_is_from",
        "bus_is_from(bits, k, i) =
  i < SIZEOF bits && k % 2 == 0 : !bits[i] && bus_is_from(bits, k / 2, i + 1)
  i < SIZEOF bits && k % 2 == 1 : bits[i] && bus_is_from(bits, k / 2, i + 1)
  otherwise                     : k == 0;",
    ),
    public(
        "bus_below",
        "// bits < k, with bit 0 least significant.
bus_below(bits, k) = bus_below_from(bits, k, 0, false);",
    ),
    helper(
        "bus_below_from",
        "bus_below_from(bits, k, i, less) =
  i >= SIZEOF bits && k == 0    : X[0] less
  i < SIZEOF bits && k % 2 == 0 : bus_below_from(bits, k / 2, i + 1, !bits[i] && less)
  i < SIZEOF bits && k % 2 == 1 : bus_below_from(bits, k / 2, i + 1, !bits[i] || less)
  otherwise                     : k > 0;",
    ),
    helper(
        "bus_bit",
        "bus_bit(bits, i) =
  i < SIZEOF bits : bits[i]
  otherwise       : false;",
    ),
    helper("bus_width", "bus_width(bits, other) = MAX {SIZEOF bits, SIZEOF other};"),
    public(
        "NOW_equal",
        "// LEFT == other, with bit 0 least significant.
NOW_equal(bits, other) =
  &&[0 <= i < bus_width(bits, other)] (AT bus_bit(bits, i) <-> bus_bit(other, i));",
    ),
    public(
        "NOW_less",
        "// LEFT < other, with bit 0 least significant.
NOW_less(bits, other) = NOW_less_from(bits, other, 0, false);",
    ),
    public(
        "NOW_at_most",
        "// LEFT <= other, with bit 0 least significant.
NOW_at_most(bits, other) = NOW_less_from(bits, other, 0, true);",
    ),
    helper(
        "NOW_less_from",
        "NOW_less_from(bits, other, i, less) =
  i >= bus_width(bits, other) : X[0] less
  otherwise :
    NOW_less_from(bits, other, i + 1, bit_less(AT bus_bit(bits, i), bus_bit(other, i), less));",
    ),
    helper(
        "bit_less",
        "bit_less(low, high, less) = X[0] (!low && high || (!low || high) && less);",
    ),
    // Where the sum is right, the two bits tell the carry, so it is no chain of all before them.
    public(
        "NOW_is_sum",
        "// LEFT == other + k, with bit 0 least significant. The sum does not wrap around.
NOW_is_sum(bits, other, k) = NOW_is_sum_from(bits, other, k, 0, false);",
    ),
    helper(
        "NOW_is_sum_from",
        "NOW_is_sum_from(bits, other, k, i, carry) =
  i < bus_width(bits, other) && k % 2 == 0 :
    (AT bus_bit(bits, i) <-> bus_bit(other, i) <-> !carry) &&
    NOW_is_sum_from(bits, other, k / 2, i + 1, bus_bit(other, i) && !AT bus_bit(bits, i))
  i < bus_width(bits, other) && k % 2 == 1 :
    (AT bus_bit(bits, i) <-> bus_bit(other, i) <-> carry) &&
    NOW_is_sum_from(bits, other, k / 2, i + 1, bus_bit(other, i) || !AT bus_bit(bits, i))
  otherwise : k == 0 && !carry || k + 1 == 0 && carry;",
    ),
    public(
        "NOW_below_sum",
        "// LEFT < other + k, with bit 0 least significant. The sum does not wrap around.
NOW_below_sum(bits, other, k) = NOW_below_sum_from(bits, other, k, 0, false, false);",
    ),
    helper(
        "NOW_below_sum_from",
        "NOW_below_sum_from(bits, other, k, i, carry, less) =
  i >= bus_width(bits, other) :
    X[0] (k > 0 || k == 0 && (carry || less) || k + 1 == 0 && carry && less)
  i < bus_width(bits, other) && k % 2 == 0 :
    NOW_below_sum_from(bits, other, k / 2, i + 1, bus_bit(other, i) && carry,
      bit_less(AT bus_bit(bits, i), bus_bit(other, i) <-> !carry, less))
  otherwise :
    NOW_below_sum_from(bits, other, k / 2, i + 1, bus_bit(other, i) || carry,
      bit_less(AT bus_bit(bits, i), bus_bit(other, i) <-> carry, less));",
    ),
    number(
        "log2_up",
        "// Rounded up: the width of a bus for k values.
log2_up(k) =
  k <= 1    : 0
  otherwise : 1 + log2_up(k - k / 2);",
    ),
    number(
        "log2_down",
        "// Rounded down: the position of the highest bit of k.
log2_down(k) =
  k <= 1    : 0
  otherwise : 1 + log2_down(k / 2);",
    ),
];
