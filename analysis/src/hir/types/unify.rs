//! Shapes, and their unification.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Base {
    /// The result of an error. It fits everything, so that no second error follows.
    #[default]
    Unknown,
    Nat,
    Formula,
    Bus,
    Enum,
    Variable(u32),
}

/// A base inside some number of sets. No other type has parts, so no shape needs a tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct TypeShape {
    pub sets: u32,
    pub base: Base,
}

impl TypeShape {
    pub const NAT: TypeShape = TypeShape::of(Base::Nat);
    pub const FORMULA: TypeShape = TypeShape::of(Base::Formula);
    pub const BUS: TypeShape = TypeShape::of(Base::Bus);
    pub const ENUM: TypeShape = TypeShape::of(Base::Enum);

    pub const fn of(base: Base) -> TypeShape {
        TypeShape { sets: 0, base }
    }

    pub fn in_sets(self, sets: u32) -> TypeShape {
        TypeShape { sets: self.sets.saturating_add(sets), ..self }
    }

    /// Whether nothing is known about it.
    pub fn is_open(self) -> bool {
        self.sets == 0 && matches!(self.base, Base::Unknown | Base::Variable(_))
    }
}

#[derive(Default)]
pub(super) struct Unifier {
    solutions: Vec<Option<TypeShape>>,
}

impl Unifier {
    pub fn fresh(&mut self) -> TypeShape {
        TypeShape::of(Base::Variable(self.reserve(1)))
    }

    /// Makes new variables, and returns the number of the first.
    pub fn reserve(&mut self, count: u32) -> u32 {
        let first = self.solutions.len() as u32;
        self.solutions.resize((first + count) as usize, None);
        first
    }

    pub fn solved(&self, mut shape: TypeShape) -> TypeShape {
        while let Base::Variable(variable) = shape.base
            && let Some(solution) = self.solutions[variable as usize]
        {
            shape = solution.in_sets(shape.sets);
        }
        shape
    }

    #[inline]
    pub fn unify(&mut self, left: TypeShape, right: TypeShape) -> bool {
        left == right || self.unify_solved(self.solved(left), self.solved(right))
    }

    fn unify_solved(&mut self, left: TypeShape, right: TypeShape) -> bool {
        // Of two variables the newer one is solved, which keeps the chains of solutions short.
        let rank = |shape: TypeShape| match shape.base {
            Base::Variable(variable) => (shape.sets, 0, u32::MAX - variable),
            Base::Unknown => (shape.sets, 1, 0),
            _ => (shape.sets, 2, 0),
        };
        let (shallow, deep) = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        match shallow.base {
            Base::Unknown => true,
            Base::Variable(variable) if shallow.base != deep.base => {
                self.solutions[variable as usize] =
                    Some(TypeShape { sets: deep.sets - shallow.sets, ..deep });
                true
            }
            _ => shallow == deep,
        }
    }
}
