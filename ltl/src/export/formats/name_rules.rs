//! What each tool accepts as the name of a signal.

use crate::export::names::{Markup, NameRules};

pub const ANY: NameRules = NameRules {
    lower_case: false,
    keywords: &[],
    fragments: &[],
    punctuation: None,
    quotable: false,
    markup: Markup::Plain,
};

const LTL_WORDS: &str = "X F G U R W true false";

/// Spot reads these as operators and constants too.
const SPOT_WORDS: &str = "M V xor True False TRUE FALSE";

pub const TLSF: NameRules = NameRules { keywords: &[LTL_WORDS], ..ANY };

pub const LTL: NameRules = NameRules { keywords: &[LTL_WORDS, SPOT_WORDS], quotable: true, ..ANY };

pub const UTF8: NameRules = NameRules { quotable: true, ..ANY };

pub const LATEX: NameRules = NameRules { markup: Markup::Latex, ..ANY };

pub const XML: NameRules = NameRules { markup: Markup::Xml, ..ANY };

pub const LTLXBA: NameRules = NameRules { lower_case: true, ..LTL };

pub const BOSY: NameRules = NameRules { quotable: false, ..LTLXBA };

pub const LILY: NameRules = NameRules { keywords: &[LTL_WORDS, "assume"], ..LTLXBA };

pub const ACACIA: NameRules = NameRules {
    keywords: &[LTL_WORDS, "assume spec_unit group_order"],
    // Acacia+ deletes the first from formulas, and searches whole transitions for the others.
    fragments: &["assume", "skip", "false"],
    ..LTLXBA
};

pub const RABINIZER: NameRules = NameRules { punctuation: Some("_"), ..LTL };

pub const SLUGS: NameRules = NameRules {
    keywords: &["TRUE FALSE X F G U W next LEASTSIGNIFICANTBITOVERWRITES"],
    punctuation: Some("_."),
    ..ANY
};

pub const SLUGS_IN: NameRules = NameRules { punctuation: Some("_@."), ..ANY };

pub const PROMELA: NameRules = NameRules {
    keywords: &["active always assert atomic bit bool break byte c_code c_decl c_expr c_state \
        c_track chan d_step do else empty enabled equivalent eval eventually false fi for full \
        get_priority goto hidden if implies init inline int len local ltl mtype nempty never next \
        nfull notrace np_ od of pc_value pid printf printm priority proctype provided release \
        return run select set_priority short show skip stronguntil timeout trace true typedef \
        unless unsigned until weakuntil xr xs"],
    // A bus can be an array or a structure of the model.
    punctuation: Some("_.[]"),
    ..LTLXBA
};

pub const PSL: NameRules = NameRules {
    keywords: &[
        LTL_WORDS,
        "A AF AG AX E EF EG EX abort always and assert assume async_abort before before_ bit \
        bitvector boolean clock const countones cover default ended eventually fairness fell for \
        forall hdltype in inf inherit is isunknown mutable never next next_a next_e next_event \
        next_event_a next_event_e nondet nondet_vector not numeric onehot onehot0 or prev property \
        report restrict rose sequence stable string strong sync_abort to union until until_ vmode \
        vpkg vprop vunit within",
    ],
    ..LTL
};

pub const SMV: NameRules = NameRules {
    keywords: &["A ABF ABG AF AG ASSIGN AX BU COMPASSION COMPID COMPUTE COMPWFF CONSTANTS \
        CONSTARRAY CONSTRAINT CTLSPEC CTLWFF DEFINE E EBF EBG EF EG EX F FAIRNESS FALSE FROZENVAR \
        FUN G H IN INIT INVAR INVARSPEC ISA ITYPE IVAR JUSTICE LTLSPEC LTLWFF MAX MDEFINE MIN \
        MIRROR MODULE NAME NEXTWFF O PRED PREDICATES PSLSPEC PSLWFF READ S SIMPWFF SPEC T TRANS \
        TRUE U V VAR WRITE Word X Y Z abs array bool boolean case count esac extend in init \
        integer max min mod next of process real resize self signed sizeof swconst \
        toint typeof union unsigned uwconst word word1 xnor xor"],
    punctuation: Some("_$#-"),
    ..ANY
};
