//! Writes terms and comparisons as TLSF, with the values of parameters and variables put in.

use tlsf_ltl::formula::readable::{self, Comparisons, Spelling, Spellings};
use tlsf_ltl::formula::{Node, Unary};
use tlsf_syntax::{Fixity, Op};

use super::notes::{NumberNotes, Spelled};
use super::terms::Term;
use super::{Store, Value};
use crate::db::Db;

/// The bytes after which the side of a comparison is cut.
const SIDE_WIDTH: usize = 72;

impl Store {
    /// How the formulas of these notes were written. Of two ways to write one, the first counts.
    pub fn spellings<'a>(
        &self,
        db: &dyn Db,
        notes: impl IntoIterator<Item = &'a NumberNotes>,
    ) -> Spellings {
        let mut spellings = Spellings::default();
        for &Spelled { formula, op, sides } in notes.into_iter().flat_map(|notes| &notes.spelled) {
            db.check_cancelled();
            let positive = match self.arena.node(formula) {
                Node::Unary(Unary::Not, operand) => operand,
                _ => formula,
            };
            // `a` says more than `bit(a) == 1`, and may stand elsewhere in the item.
            let is_plain = match self.arena.node(positive) {
                Node::Atom(atom) => atom.bit().is_none(),
                node => matches!(node, Node::Constant(_)),
            };
            if is_plain || spellings.contains_key(&formula) {
                continue;
            }
            let [left, right] = sides.map(|side| self.spell(db, &spellings, side, SIDE_WIDTH));
            let text = match op {
                Some(op) => format!("{left} {} {right}", op.symbol()),
                None => format!("{left}[{right}]"),
            };
            spellings.insert(formula, Spelling { text: text.into(), is_infix: op.is_some() });
        }
        spellings
    }

    /// Like [`Store::show`], with the spellings in place of their bits.
    pub fn spell(&self, db: &dyn Db, spellings: &Spellings, value: Value, width: usize) -> String {
        let mut writer = TermWriter { db, store: self, spellings, text: String::new(), width };
        writer.value(value);
        writer.text
    }
}

struct TermWriter<'a> {
    db: &'a dyn Db,
    store: &'a Store,
    spellings: &'a Spellings,
    text: String,
    /// Each level of recursion but a few writes something, so this bounds the depth too.
    width: usize,
}

impl TermWriter<'_> {
    fn value(&mut self, value: Value) {
        let Some(room @ 1..) = self.width.checked_sub(self.text.len()) else {
            return self.text.push('…');
        };
        match (value, self.store.terms.of(value)) {
            (Value::Number(number @ ..0), _) => {
                self.text += &format!("0 - {}", number.unsigned_abs())
            }
            (Value::Formula(formula), _) => {
                let (arena, enums) = (&self.store.arena, Comparisons::default());
                let flat = readable::flat_with(arena, &enums, self.spellings, formula, room);
                self.text += flat.text.trim_start();
            }
            (_, None) => self.text += &self.store.show(self.db, value, room),
            (_, Some(Term::Bit(formula))) => self.enclosed("bit(", Value::Formula(formula), ")"),
            (_, Some(Term::Next(operand))) => self.enclosed("next(", operand, ")"),
            (_, Some(Term::Unsigned(bus))) => self.value(bus),
            (_, Some(Term::Element { array, index })) => {
                self.value(array);
                self.enclosed("[", index, "]");
            }
            (_, Some(Term::Arithmetic(op, _))) => self.chain(value, op),
        }
    }

    fn enclosed(&mut self, opening: &str, value: Value, closing: &str) {
        self.text += opening;
        self.value(value);
        self.text += closing;
    }

    /// A run of operators of one level.
    fn chain(&mut self, mut first: Value, outer: Op) {
        let mut later = Vec::new();
        while let Some(Term::Arithmetic(op, [left, right])) = self.store.terms.of(first)
            && op.level() == outer.level()
            && (later.is_empty() || op.fixity() == Fixity::Left)
        {
            later.push((op, right));
            first = left;
        }
        self.operand(first, outer);
        for (op, operand) in later.into_iter().rev() {
            self.text.extend([" ", op.symbol(), " "]);
            if self.text.len() >= self.width {
                return self.text.push('…');
            }
            self.operand(operand, op);
        }
    }

    /// Only a product in a sum goes without parentheses: TLSF groups `/` unlike other languages.
    fn operand(&mut self, value: Value, outer: Op) {
        let is_bare = match self.store.terms.of(value) {
            Some(Term::Arithmetic(op, _)) => {
                outer.level() == Op::Add.level() && op.level() < outer.level()
            }
            _ => !matches!(value, Value::Number(..0)),
        };
        if is_bare { self.value(value) } else { self.enclosed("(", value, ")") }
    }
}
