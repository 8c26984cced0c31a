//! What is reported about a file, and the codes, declared once.

use tlsf_syntax::{Edit, TextRange};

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
        MayBeMisread "may-be-misread"
    }
    Info {
        LogicUndecided "logic-undecided"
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

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub range: TextRange,
    pub message: String,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    pub range: TextRange,
    pub message: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Diagnostic {
    pub fn new(code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, range, message: message.into(), related: Vec::new(), fixes: Vec::new() }
    }

    pub fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { range, message: message.into() });
        self
    }

    pub fn with_fix(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect() });
        self
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }
}
