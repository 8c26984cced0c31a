//! Follows the tokens of an item up to the cursor, to know which brackets, operators and variables
//! are open there. The tree cannot tell: after an error, the rest of an item is only tokens.

use tlsf_syntax::{Fixity, Op, Section, SyntaxKind, TextRange, Token};

/// What is known of the operand that was read last.
#[derive(Clone, Copy)]
pub(super) enum Operand<'a> {
    Name(Token<'a>),
    /// This name with an index.
    Element(Token<'a>),
    /// A call of this name, and the name that its last argument is or indexes.
    Call(Token<'a>, Option<Token<'a>>),
    Number,
    Other,
}

#[derive(Clone, Copy)]
pub(super) enum Open<'a> {
    Operator {
        op: Op,
        left: Option<Operand<'a>>,
        /// The loosest level of operator that its operand goes on through.
        reach: u8,
        /// The number of variables around it.
        outer_variables: usize,
    },
    Group,
    Call {
        callee: Token<'a>,
        argument: usize,
    },
    /// With the name before it.
    Index(Option<Token<'a>>),
    /// The `[..]` of `X[..]`.
    Steps,
    Binder {
        comparisons: usize,
        variable: Option<Token<'a>>,
    },
    Set {
        is_range: bool,
    },
    Bars,
}

pub(super) struct Reader<'a> {
    pub section: Section,
    /// The item that the tokens are from; `None` before its first token.
    pub item: Option<TextRange>,
    /// The innermost last.
    pub open: Vec<Open<'a>>,
    /// Where the variables in scope are bound, the innermost last.
    pub variables: Vec<Token<'a>>,
    pub in_pattern: bool,
    /// The `:` of the current clause has been read.
    pub guarded: bool,
    arguments: usize,
    brackets: usize,
    /// `None` where an operand must follow.
    last: Option<Operand<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(section: Section) -> Reader<'a> {
        Reader {
            section,
            item: None,
            open: Vec::new(),
            variables: Vec::new(),
            in_pattern: false,
            guarded: false,
            arguments: 0,
            brackets: 0,
            last: None,
        }
    }

    pub fn declare_arguments(&mut self, names: impl Iterator<Item = Token<'a>>) {
        self.variables.extend(names);
        self.arguments = self.variables.len();
    }

    /// For the `[` that starts a component.
    pub fn open_binders(&mut self) {
        self.push_bracket(Open::Binder { comparisons: 0, variable: None });
    }

    pub fn is_after_operand(&self) -> bool {
        self.last.is_some()
    }

    /// Whether a number at the cursor may depend on signals.
    pub fn allows_signals(&self) -> bool {
        let is_known = |open: &Open<'_>| {
            matches!(open, Open::Steps | Open::Binder { .. } | Open::Set { .. } | Open::Bars)
        };
        (self.section.holds_formulas() || self.section == Section::Definitions)
            && !self.open.iter().any(is_known)
    }

    pub fn is_at_clause_start(&self) -> bool {
        self.section == Section::Definitions && self.open.is_empty() && !self.guarded
    }

    /// Takes what follows an operand for the next clause or formula, if one can start here.
    pub fn start_afresh(&mut self, opens_line: bool) -> bool {
        let follows = match self.section {
            Section::Definitions => self.guarded || opens_line,
            section => section.holds_formulas() && opens_line,
        };
        let starts = follows && self.brackets == 0;
        if starts {
            self.open.clear();
            self.variables.truncate(self.arguments);
            (self.in_pattern, self.guarded, self.last) = (false, false, None);
        }
        starts
    }

    pub fn read(&mut self, token: Token<'a>, opens_line: bool) {
        let may_start_clause =
            opens_line && self.section == Section::Definitions && self.brackets == 0;
        match (token.kind(), self.last) {
            (SyntaxKind::Operator(op), Some(_)) if op.fixity() != Fixity::Prefix => self.infix(op),
            // `X[!2]` and `X[2!]`, where the parser has given up.
            (SyntaxKind::Operator(Op::Not), _) if matches!(self.open.last(), Some(Open::Steps)) => {
            }
            (SyntaxKind::Operator(op), _) => {
                self.before_operand(opens_line);
                self.push_operator(op, None, op.level().min(self.reach()));
            }
            (SyntaxKind::LParen, Some(Operand::Name(callee))) if !may_start_clause => {
                self.push_bracket(Open::Call { callee, argument: 0 });
            }
            (SyntaxKind::LBracket, Some(Operand::Name(name))) => {
                self.push_bracket(Open::Index(Some(name)))
            }
            (SyntaxKind::LBracket, Some(_)) => self.push_bracket(Open::Index(None)),
            (SyntaxKind::LBracket, None) => self.bracket_of_operator(),
            (SyntaxKind::Bar, Some(_)) if self.is_between_bars() => self.close(),
            (SyntaxKind::RParen | SyntaxKind::RBracket | SyntaxKind::RBrace, _) => self.close(),
            (kind @ (SyntaxKind::Comma | SyntaxKind::Colon | SyntaxKind::DotDot), _) => {
                self.separator(kind);
            }
            (SyntaxKind::Equals, Some(_)) => self.infix(Op::Equal),
            (SyntaxKind::Strong | SyntaxKind::Unknown | SyntaxKind::Equals, _) => {}
            _ => self.operand(token, opens_line),
        }
    }

    fn before_operand(&mut self, opens_line: bool) {
        if self.last.is_some() {
            self.start_afresh(opens_line);
            self.last = None;
        }
    }

    fn operand(&mut self, token: Token<'a>, opens_line: bool) {
        self.before_operand(opens_line);
        match token.kind() {
            SyntaxKind::LParen => self.push_bracket(Open::Group),
            SyntaxKind::LBrace => self.push_bracket(Open::Set { is_range: false }),
            SyntaxKind::Bar => self.push_bracket(Open::Bars),
            SyntaxKind::Number => self.last = Some(Operand::Number),
            SyntaxKind::Ident => {
                self.variables.extend(self.in_pattern.then_some(token));
                self.last = Some(Operand::Name(token));
            }
            _ => self.last = Some(Operand::Other),
        }
    }

    fn infix(&mut self, op: Op) {
        let directly_before = self.last;
        self.finish_operators(op.level());
        if let Some(Open::Binder { comparisons, variable }) = self.open.last_mut() {
            if let Some(Operand::Name(name)) = directly_before
                && matches!((op, *comparisons), (Op::In, 0) | (Op::Less | Op::LessEqual, 1))
            {
                *variable = Some(name);
            }
            *comparisons += usize::from(op.level() >= Op::Less.level());
        }
        self.in_pattern |= op == Op::Match;
        self.push_operator(op, self.last, op.level() - 1);
    }

    /// In skipped text, the `&&` of `&&[` is a token like any other `&&`.
    fn bracket_of_operator(&mut self) {
        let Some(&Open::Operator { op, .. }) = self.open.last() else {
            return self.push_bracket(Open::Group);
        };
        let Some(big) = big_form(op) else {
            return self.push_bracket(Open::Steps);
        };
        self.open.pop();
        self.push_operator(big, None, big.level().min(self.reach()));
        self.push_bracket(Open::Binder { comparisons: 0, variable: None });
    }

    fn separator(&mut self, kind: SyntaxKind) {
        self.finish_operators(u8::MAX);
        self.last = None;
        match self.open.last_mut() {
            Some(Open::Call { argument, .. }) => {
                *argument += usize::from(kind == SyntaxKind::Comma)
            }
            Some(Open::Binder { comparisons, variable }) => {
                *comparisons = 0;
                self.variables.extend(variable.take());
            }
            Some(Open::Set { is_range }) => *is_range |= kind == SyntaxKind::DotDot,
            None if kind == SyntaxKind::Colon => (self.in_pattern, self.guarded) = (false, true),
            _ => {}
        }
    }

    /// Closes the innermost bracket, even if it is of another kind.
    fn close(&mut self) {
        self.finish_operators(u8::MAX);
        self.brackets = self.brackets.saturating_sub(1);
        self.last = match self.open.pop() {
            Some(Open::Group) => self.last.or(Some(Operand::Other)),
            Some(Open::Call { callee, .. }) => Some(match self.last {
                Some(Operand::Name(name) | Operand::Element(name)) => {
                    Operand::Call(callee, Some(name))
                }
                _ => Operand::Call(callee, None),
            }),
            Some(Open::Index(Some(name))) => Some(Operand::Element(name)),
            Some(Open::Bars) => Some(Operand::Number),
            Some(Open::Steps) => None,
            Some(Open::Binder { variable, .. }) => {
                self.variables.extend(variable);
                None
            }
            _ => Some(Operand::Other),
        };
    }

    /// Ends the operators whose operand does not go on through an operator of this level.
    fn finish_operators(&mut self, level: u8) {
        while let Some(&Open::Operator { op, reach, outer_variables, .. }) = self.open.last()
            && reach < level
        {
            self.open.pop();
            if is_big(op) {
                self.variables.truncate(outer_variables);
            }
            let gives_number = op.level() <= Op::Add.level();
            self.last = Some(if gives_number { Operand::Number } else { Operand::Other });
        }
    }

    fn is_between_bars(&self) -> bool {
        // No set is written with more operators than these open, and a longer search would make
        // reading quadratic.
        let mut innermost = self.open.iter().rev().take(32);
        matches!(innermost.find(|open| !matches!(open, Open::Operator { .. })), Some(Open::Bars))
    }

    fn reach(&self) -> u8 {
        match self.open.last() {
            Some(&Open::Operator { reach, .. }) => reach,
            _ => Op::LOOSEST,
        }
    }

    fn push_operator(&mut self, op: Op, left: Option<Operand<'a>>, reach: u8) {
        self.open.push(Open::Operator { op, left, reach, outer_variables: self.variables.len() });
        self.last = None;
    }

    fn push_bracket(&mut self, bracket: Open<'a>) {
        self.open.push(bracket);
        self.brackets += 1;
        self.last = None;
    }
}

/// Each big operator, with the infix operator that it repeats.
pub(in crate::ide) const BIG_OPERATORS: [(Op, Op); 6] = [
    (Op::BigAnd, Op::And),
    (Op::BigOr, Op::Or),
    (Op::BigSum, Op::Add),
    (Op::BigProduct, Op::Multiply),
    (Op::BigUnion, Op::Union),
    (Op::BigIntersection, Op::Intersection),
];

fn big_form(op: Op) -> Option<Op> {
    BIG_OPERATORS.iter().find(|&&(big, infix)| op == big || op == infix).map(|&(big, _)| big)
}

pub(super) fn is_big(op: Op) -> bool {
    big_form(op) == Some(op)
}
