//! Makes a specification, most often a well-typed one, from a sequence of choices.

use std::ops::Range;

/// `$x` stands for a choice among the rules of `x`. The first rule of each is taken when the
/// choices have run out, so it must not lead back to itself. `#x` is the same in parentheses, and
/// often a copy of an earlier one.
#[rustfmt::skip]
const RULES: &[(char, &[&str])] = &[
    ('A', &["INFO { TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: $M TARGET: Mealy $T } \
        GLOBAL { PARAMETERS { n = 2; m = $n; } \
        DEFINITIONS { enum E = P: 00 Q: 01, 1*; f(k) = $N; g(p, k) = $F; id(p) = p; $D } } \
        MAIN { INPUTS { a; r[n]; w : 0..2; $I } OUTPUTS { b; s[$n]; q[3] : 1 .. 5; E l[2]; E e } $S }"]),
    ('M', &["Mealy", "Moore", "Mealy,Strict", "Finite , Mealy"]),
    ('T', &["", "TAGS: x , \"y\"", "TAGS: ;"]),
    ('D', &["", "c = $x;", "h(p) = $x : $x otherwise : $x;", "z() = $f; ;", "c = $b : $x $x"]),
    ('I', &["", "T;", "t[$n];", "E d; ;", "r_2", "t : $n .. $n;", "t [ $n ] : 0..$n", "E d[$n];", "q_1[2]"]),
    ('S', &["", "GUARANTEE { $f; } $S", "ASSUME { $f; $f } $S", "ASSERT { $f } $S", "PRESET { $f; }",
        "GUARANTEE { $L; $L; } $S", "REQUIRE { $L; $f } $S"]),
    ('L', &["a", "b", "r[ 1 ]", "true", "( $L )", "! $L", "X[!] $L", "G $L", "Y $L", "$L && $L", "$L || $L",
        "$L -> $L", "$L U $L", "$L S $L", "#L", "#L && $L -> #L", "( $x ) [ $x ]", "$x"]),
    ('N', &["k", "$n", "k <= 0 : $n otherwise : f(k - 1) + $n", "$b : $n $N", "otherwise : $n $N"]),
    ('F', &["p", "$f", "k <= 0 : $f\n(k > 0) : $f && g($f, k - 1)", "p ~ $p : g(u, $n) $F", "$b : $f $F"]),
    ('p', &["u", "u U v", "u && _", "X u", "!u", "G ($p)", "(u -> v) || w", "u W true", "X[2] u"]),
    ('x', &["$f", "$n", "$s", "$b", "$r", "p", "c", "P", "h($x)", "id($x)", "f", "i", "$v", "q"]),
    ('r', &["r", "s", "e", "id($r)", "w", "q[ $v % 3 ]", "l[$n]", "next( $r )"]),
    ('v', &[
        "w", "$r", "$n", "bit( $f )", "next($v)", "$v + $v", "$v - $v", "$n * $v", "($v) / $n", "($v) % $n",
        "+[$B] ($v)", "id($v)", "f($v)", "($x)", "#v",
    ]),
    ('n', &[
        "1", "0", "2", "n", "m", "k", "i", "9223372036854775807", "70", "($n)", "$n + $n", "$n - $n",
        "$n * $n", "$n / $n", "$n % $n", "SIZEOF $r", "| $s |", "SIZE ($s)", "MIN ($s)", "MAX ($s)",
        "f($n)", "+[$B] ($n)", "PROD [$B] $n", "id($n)", "($x)", "#n",
    ]),
    ('s', &[
        "{}", "{ $n }", "{$n, $n, $n}", "{$n, $n .. $n}", "$s (+) $s", "$s (*) $s", "$s (\\) $s",
        "(+)[$B] $s", "CAP[$B] ($s)", "{$x, $x}", "id($s)", "($x)", "#s",
    ]),
    ('B', &["0 <= i < n", "$n < i <= $n", "i IN $s", "$B , i <= j < $n", "k <- $s", "$n > i >= $n"]),
    ('b', &[
        "true", "false", "$n == $n", "$n < $n", "$n /= $n", "$n GEQ $n", "$x IN $s", "! ($b)",
        "$b && $b", "($b || $b)", "($b -> $b)", "&&[$B] ($b)", "($x)", "#b",
    ]),
    ('f', &[
        "a", "b", "p", "$r [ $n ]", "( $f )", "( $b )", "! $f", "X $f", "F $f", "G($f)", "$f && $f",
        "$f || $f", "$f -> $f", "$f <-> $f", "$f U $f", "$f W $f", "$f R $f", "$f S $f", "$f T $f",
        "Y $f", "H[$n:$n] $f", "O $f", "X[$n] $f", "X[!] $f", "G[!$n:$n] $f", "F [ $n : $n ! ] $f",
        "&&[ $B ] $f", "|| [$B] ( $f )", "g( $f , $n )", "e == P", "$r != Q", "NOT $f AND $f", "z()",
        "id($f)", "($x)", "#f", "#f && $f -> #f", "#x", "$v == $v", "$v < $v", "X $v >= $v",
        "$v IN $s", "$r == $r", "r[$v % 2]",
    ]),
];

/// What stands for a space of a rule, in a file that is to be untidy.
const GAPS: &[&str] = &[
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "  ",
    "\n",
    "\n",
    "\n",
    "\n\n\t",
    " // c\n",
    "\n// c\n",
    " /* c */ ",
    "\n  /* c\n   * d */\n",
    "/* c\n*/",
    "\n\n/* c */ ",
    "\r\n",
];

const DEEPEST: u32 = 12;

/// Only long groups are reused by the parser and the evaluator.
const FILLER: &str = "/* makes the group long enough to be looked up */";
/// Copies of copies would grow without bound.
const LONGEST_COPY: usize = 400;

pub fn specification(choices: &[u8]) -> String {
    let mut generator = Generator { choices: choices.iter(), ..Generator::default() };
    generator.untidy = generator.choose(&[false, true]);
    generator.expand("$A", 0);
    generator.text
}

#[derive(Default)]
struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    text: String,
    untidy: bool,
    /// Where each `#x` stands in the text, with its `x`.
    groups: Vec<(char, Range<usize>)>,
}

impl Generator<'_> {
    fn choose<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.choices.next().map_or(0, |&choice| usize::from(choice) % among.len())]
    }

    fn group(&mut self, name: char, depth: u32) {
        let age = self.choose(&[0, 1, 2, usize::MAX]);
        if let Some((_, earlier)) = self.groups.iter().rev().filter(|it| it.0 == name).nth(age) {
            return self.text.extend_from_within(earlier.clone());
        }
        let start = self.text.len();
        self.expand(&format!("(${name}"), depth);
        self.text.extend([FILLER, ")"]);
        if self.text.len() - start <= LONGEST_COPY {
            self.groups.push((name, start..self.text.len()));
        }
    }

    fn expand(&mut self, rule: &str, depth: u32) {
        let mut characters = rule.chars();
        while let Some(character) = characters.next() {
            match character {
                '$' => {
                    let name = characters.next();
                    let (_, rules) = RULES.iter().find(|rule| Some(rule.0) == name).unwrap();
                    let rule = if depth < DEEPEST { self.choose(rules) } else { rules[0] };
                    self.expand(rule, depth + 1);
                }
                '#' => self.group(characters.next().unwrap(), depth),
                ' ' if self.untidy => {
                    let gap = self.choose(GAPS);
                    self.text.push_str(gap);
                }
                _ => self.text.push(character),
            }
        }
    }
}
