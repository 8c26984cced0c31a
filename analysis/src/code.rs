//! The diagnostic codes and their severities and descriptions, declared once.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

macro_rules! codes {
    ($($severity:ident { $($code:ident $name:literal $summary:literal $advice:literal)* })*) => {
        /// The names are public: codes may be added, never renamed.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        pub enum Code { $($($code,)*)* }

        impl Code {
            pub const ALL: &[Code] = &[$($(Code::$code,)*)*];

            pub fn name(self) -> &'static str {
                match self { $($(Code::$code => $name,)*)* }
            }

            /// What the code means, as a title.
            pub fn summary(self) -> &'static str {
                match self { $($(Code::$code => $summary,)*)* }
            }

            /// A sentence on what to do about it.
            pub fn advice(self) -> &'static str {
                match self { $($(Code::$code => $advice,)*)* }
            }

            pub fn severity(self) -> Severity {
                match self { $($(Code::$code => Severity::$severity,)*)* }
            }
        }
    };
}

codes! {
    Error {
        Syntax "syntax" "The text is not TLSF"
            "For the notation of another tool, the message gives the TLSF."
        MissingField "missing-field" "INFO lacks a field"
            "Give TITLE, DESCRIPTION, SEMANTICS and TARGET."
        DuplicateField "duplicate-field" "A field of INFO stands twice"
            "Remove one of the two."
        BadSemantics "bad-semantics" "SEMANTICS or TARGET is not valid"
            "Write Mealy or Moore; SEMANTICS may add Strict or Finite."
        UnknownName "unknown-name" "A name is not declared"
            "Declare it, or correct its spelling."
        DuplicateName "duplicate-name" "A name is declared twice"
            "Rename or remove one of the declarations."
        NameCollision "name-collision" "Two signals have one name in basic TLSF"
            "Rename the signal or the bus."
        TypeMismatch "type-mismatch" "An expression has the wrong type"
            "The message says which type is needed."
        WrongArity "wrong-arity" "A call has the wrong number of arguments"
            "Pass one for each argument of the definition."
        CyclicDefinition "cyclic-definition" "A value depends on itself"
            "Break the cycle that the message lists."
        BadBinder "bad-binder" "A binder has no finite range"
            "Write `i IN set`, or give a bound on each side."
        EnumWidth "enum-width" "The widths of enum patterns differ"
            "Give all patterns and their bus one width."
        EnumOverlap "enum-overlap" "Two enum values share a bit vector"
            "Make their patterns differ in some bit."
        IndexOutOfBounds "index-out-of-bounds" "A bus has no such signal"
            "Indices go from 0 to the width less one."
        DivisionByZero "division-by-zero" "A number is divided by zero"
            "Guard the division, or change the divisor."
        Overflow "overflow" "A number needs more than 64 bits"
            "Use smaller values."
        NegativeNumber "negative-number" "A width or a number of steps is negative"
            "Guard the case, or change the parameters."
        EmptySet "empty-set" "An operator needs a set that is not empty"
            "Guard the case of the empty set."
        BadRange "bad-range" "A range has a step of 0"
            "Make its first two elements differ."
        NoMatchingClause "no-matching-clause" "No guard of a definition holds"
            "Add a clause for this case, or one with `otherwise`."
        AmbiguousNext "ambiguous-next" "`X` stands before a comparison of numbers"
            "Write `next(x)` for the next value, or put the comparison in parentheses."
        BadImport "bad-import" "A library or component cannot be read"
            "Check the path, which starts at the folder of this file."
        CyclicImport "cyclic-import" "A file uses itself"
            "Move what both files need into a third."
        AmbiguousName "ambiguous-name" "Two libraries define a name"
            "Rename one of the definitions, or define the name in this file."
        BadComponent "bad-component" "A component does not fit its bindings"
            "Connect each of its signals to one of the same width, and its outputs to outputs."
        LimitExceeded "limit-exceeded" "A limit of size, depth or steps is reached"
            "Look for a recursion without end, or raise the limit that the message names."
        CannotConvert "cannot-convert" "The format cannot express the specification"
            "Choose another format, or change what the message names."
        OutsideFragment "outside-fragment" "The specification is outside the fragment of the format"
            "Rewrite the item, or choose a format for full LTL."
        ScenarioFailed "scenario-failed" "The specification does not do what a scenario says"
            "Correct the specification, or the scenario."
    }
    Warning {
        UnusedName "unused-name" "A name is never used"
            "Use or remove it, or start it with `_`."
        ShadowedName "shadowed-name" "A variable hides another name"
            "Rename the variable."
        UnreachableClause "unreachable-clause" "An earlier clause is always taken"
            "Reorder the clauses, or remove this one."
        SurprisingPrecedence "surprising-precedence" "TLSF groups this unlike other notations"
            "Add parentheses for the reading that you mean."
        StrongNextWithoutFinite "strong-next-without-finite" "A strong next is used on infinite traces"
            "Write `X`, or add Finite to SEMANTICS."
        TextAfterMain "text-after-main" "Text after MAIN is ignored"
            "Move it into MAIN, or remove it."
        EmptySpecification "empty-specification" "The specification asks for nothing"
            "Add an output and a guarantee."
        SyfcoDiffers "syfco-differs" "SyFCo reads this differently"
            "Rewrite it if your solver calls SyFCo."
        ContradictoryAssumptions "contradictory-assumptions" "No trace satisfies the assumptions"
            "Weaken one of them; as they are, any controller will do."
        ContradictoryGuarantees "contradictory-guarantees" "No trace satisfies the guarantees and the assumptions"
            "Weaken one of the items in the conflict."
        TrivialGuarantee "trivial-guarantee" "A guarantee holds on every trace"
            "Check that it says what you mean."
        ConstantComparison "constant-comparison" "The declared ranges decide a comparison"
            "Check the ranges and the constants."
        MayBeMisread "may-be-misread" "Another tool may read the output differently"
            "The message says what to avoid."
        Unrealizable "unrealizable" "No controller meets these items together"
            "Weaken one of them, or add an assumption."
        WrongStatus "wrong-status" "A STATUS comment contradicts the verdict, or stands twice"
            "Keep one, with the verdict that holds."
        BreakableAssumptions "breakable-assumptions" "A controller can force the assumptions to fail"
            "Let them speak only of what the environment controls."
        VacuousGuarantee "vacuous-guarantee" "The condition of a guarantee never holds"
            "Correct the condition, or the lines that rule it out."
        UnreachableValue "unreachable-value" "An output never takes a value of its enum"
            "Add the step that leads to the value, or remove the value."
        StuckOutput "stuck-output" "A controller may hold an output at one value for ever"
            "Add a guarantee that says when the output must change."
        MissingCase "missing-case" "In some steps, no item gives an output its next value"
            "Add the case, which is mostly `next(x) == x`."
        BreakableLater "breakable-later" "After some steps, a controller can force the assumptions to fail"
            "Assume only what the environment can keep, whatever the controller does."
    }
    Info {
        LogicUndecided "logic-undecided" "The search for contradictions did not end"
            "Raise its budget, or try smaller parameters."
        Realizability "realizability" "The verdict on realizability"
            "The message says whether a controller exists."
        RealizabilityUndecided "realizability-undecided" "Realizability is not decided"
            "Raise the budget, or try smaller parameters."
        ScenarioUndecided "scenario-undecided" "A scenario is not decided"
            "Raise the budget, or try smaller parameters."
        WeaknessUndecided "weakness-undecided" "A search for a weak spot did not end"
            "Raise the budget, or try smaller parameters."
        Tests "tests" "How many tests of a file have passed"
            "The message counts the verdict and each scenario."
    }
    Hint {
        UnneededAssumption "unneeded-assumption" "The file is realizable without this assumption"
            "Remove it, or check for a missing guarantee."
        Nonstandard "nonstandard" "The file uses an extension of TLSF"
            "Give other tools the output of `tlsf expand`."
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
