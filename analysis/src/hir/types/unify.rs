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
    /// Of buses.
    Array,
    Variable(u32),
    /// A bus or an array, as this variable, its element, turns out a formula or a bus.
    Indexed(u32),
}

/// The shapes that a variable may still become.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Kinds(u8);

impl Kinds {
    const NAT: u8 = 1;
    const FORMULA: u8 = 2;
    /// Both have the shape of a bus. Only a variable remembers that it is used as a number.
    const PLAIN_BUS: u8 = 4;
    const BUS: u8 = Kinds::PLAIN_BUS | 8;
    const ENUM: u8 = 16;
    const ARRAY: u8 = 32;
    const SET: u8 = 64;

    const ANY: Kinds = Kinds(127);
    pub const NUMERIC: Kinds = Kinds(Kinds::NAT | Kinds::PLAIN_BUS);
    /// What `next` takes.
    pub const STEPPED: Kinds = Kinds(Kinds::NAT | Kinds::BUS);
    pub const COMPARABLE: Kinds = Kinds(Kinds::NAT | Kinds::BUS | Kinds::ENUM);
    const ELEMENT: Kinds = Kinds(Kinds::FORMULA | Kinds::BUS);

    fn has(self, kind: u8) -> bool {
        self.0 & kind != 0
    }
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
    pub const ARRAY: TypeShape = TypeShape::of(Base::Array);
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
    kinds: Vec<Kinds>,
}

impl Unifier {
    pub fn fresh(&mut self) -> TypeShape {
        TypeShape::of(Base::Variable(self.reserve(&[Kinds::ANY])))
    }

    /// A bus or an array, and its element.
    pub fn fresh_indexed(&mut self) -> [TypeShape; 2] {
        let element = self.reserve(&[Kinds::ELEMENT]);
        [Base::Indexed(element), Base::Variable(element)].map(TypeShape::of)
    }

    /// Makes new variables, and returns the number of the first.
    pub fn reserve(&mut self, kinds: &[Kinds]) -> u32 {
        let first = self.solutions.len() as u32;
        self.kinds.extend_from_slice(kinds);
        self.solutions.resize(self.kinds.len(), None);
        first
    }

    pub fn solved(&self, mut shape: TypeShape) -> TypeShape {
        while let Base::Variable(variable) = shape.base
            && let Some(solution) = self.solutions[variable as usize]
        {
            shape = solution.in_sets(shape.sets);
        }
        if let Base::Indexed(element) = shape.base {
            shape.base = match self.solved(variable(element)).base {
                Base::Formula => Base::Bus,
                Base::Bus => Base::Array,
                Base::Variable(element) => Base::Indexed(element),
                _ => Base::Unknown,
            };
        }
        shape
    }

    pub fn kinds(&self, variable: u32) -> Kinds {
        self.kinds[variable as usize]
    }

    /// As people are told it: what may be a number or a bus is a number, and what is indexed a bus.
    pub fn usual(&self, shape: TypeShape) -> TypeShape {
        let shape = self.solved(shape);
        let base = match shape.base {
            Base::Indexed(_) => Base::Bus,
            Base::Variable(variable) => match self.kinds(variable) {
                Kinds::NUMERIC | Kinds::STEPPED => Base::Nat,
                Kinds::ELEMENT => Base::Formula,
                _ => shape.base,
            },
            base => base,
        };
        TypeShape { base, ..shape }
    }

    /// Whether the shape is, or can still become, one of these kinds.
    pub fn restrict(&mut self, shape: TypeShape, kinds: Kinds) -> bool {
        let shape = self.solved(shape);
        match shape.base {
            _ if shape.sets > 0 => kinds.has(Kinds::SET),
            Base::Unknown => true,
            Base::Nat => kinds.has(Kinds::NAT),
            Base::Formula => kinds.has(Kinds::FORMULA),
            Base::Bus => kinds.has(Kinds::BUS),
            Base::Enum => kinds.has(Kinds::ENUM),
            Base::Array => kinds.has(Kinds::ARRAY),
            Base::Indexed(element) => {
                let of_bus = if kinds.has(Kinds::BUS) { Kinds::FORMULA } else { 0 };
                let of_array = if kinds.has(Kinds::ARRAY) { Kinds::BUS } else { 0 };
                self.restrict(variable(element), Kinds(of_bus | of_array))
            }
            Base::Variable(variable) => {
                let left = self.kinds(variable).0 & kinds.0;
                self.solutions[variable as usize] = match left {
                    0 => return false,
                    Kinds::FORMULA => Some(TypeShape::FORMULA),
                    Kinds::BUS | Kinds::PLAIN_BUS => Some(TypeShape::BUS),
                    _ => None,
                };
                self.kinds[variable as usize] = Kinds(left);
                true
            }
        }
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
            Base::Indexed(_) => (shape.sets, 2, 0),
            _ => (shape.sets, 3, 0),
        };
        let (shallow, deep) = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        match shallow.base {
            Base::Unknown => true,
            Base::Variable(variable) if shallow.base != deep.base => {
                let solution = TypeShape { sets: deep.sets - shallow.sets, ..deep };
                let fits = deep.base != Base::Indexed(variable)
                    && self.restrict(solution, self.kinds(variable));
                if fits {
                    self.solutions[variable as usize] = Some(solution);
                }
                fits
            }
            Base::Indexed(element) if shallow.sets == deep.sets => match deep.base {
                Base::Bus => self.unify(variable(element), TypeShape::FORMULA),
                Base::Array => self.unify(variable(element), TypeShape::BUS),
                Base::Indexed(other) => self.unify(variable(element), variable(other)),
                _ => false,
            },
            _ => shallow == deep,
        }
    }
}

fn variable(number: u32) -> TypeShape {
    TypeShape::of(Base::Variable(number))
}
