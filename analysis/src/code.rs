//! The diagnostic codes and their severities, declared once.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

macro_rules! codes {
    ($($severity:ident { $($code:ident $name:literal)* })*) => {
        /// The names are public: codes may be added, never renamed.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($($code,)*)* }

        impl Code {
            pub const ALL: &[Code] = &[$($(Code::$code,)*)*];

            pub fn name(self) -> &'static str {
                match self { $($(Code::$code => $name,)*)* }
            }

            pub fn severity(self) -> Severity {
                match self { $($(Code::$code => Severity::$severity,)*)* }
            }
        }
    };
}

codes! {
    Error {
        Syntax "syntax"
        MissingField "missing-field"
        DuplicateField "duplicate-field"
        BadSemantics "bad-semantics"
        UnknownName "unknown-name"
        DuplicateName "duplicate-name"
        NameCollision "name-collision"
        TypeMismatch "type-mismatch"
        WrongArity "wrong-arity"
        CyclicDefinition "cyclic-definition"
        BadBinder "bad-binder"
        EnumWidth "enum-width"
        EnumOverlap "enum-overlap"
        IndexOutOfBounds "index-out-of-bounds"
        DivisionByZero "division-by-zero"
        Overflow "overflow"
        NegativeNumber "negative-number"
        EmptySet "empty-set"
        BadRange "bad-range"
        NoMatchingClause "no-matching-clause"
        AmbiguousNext "ambiguous-next"
        LimitExceeded "limit-exceeded"
        CannotConvert "cannot-convert"
        OutsideFragment "outside-fragment"
    }
    Warning {
        UnusedName "unused-name"
        ShadowedName "shadowed-name"
        UnreachableClause "unreachable-clause"
        SurprisingPrecedence "surprising-precedence"
        StrongNextWithoutFinite "strong-next-without-finite"
        TextAfterMain "text-after-main"
        EmptySpecification "empty-specification"
        SyfcoDiffers "syfco-differs"
        ContradictoryAssumptions "contradictory-assumptions"
        ContradictoryGuarantees "contradictory-guarantees"
        TrivialGuarantee "trivial-guarantee"
        ConstantComparison "constant-comparison"
        MayBeMisread "may-be-misread"
        Unrealizable "unrealizable"
        BreakableAssumptions "breakable-assumptions"
    }
    Info {
        LogicUndecided "logic-undecided"
        Realizability "realizability"
        RealizabilityUndecided "realizability-undecided"
    }
    Hint {
        UnneededAssumption "unneeded-assumption"
        Nonstandard "nonstandard"
    }
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }
}
