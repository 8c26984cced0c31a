// TLSF for tree-sitter. After a change, run `tree-sitter generate --abi 14` and commit src/.

/** From the loosest to the tightest: binary operators, and where each kind of prefix binds. */
const LEVELS = /** @type {const} */ ([
  ["left", "~"],
  ["left", "T"],
  ["right", "S"],
  ["left", "R"],
  ["right", "U"],
  ["right", "W"],
  ["right", "->", "IMPLIES", "<->", "EQUIV"],
  ["left", "||", "OR"],
  ["left", "&&", "AND"],
  ["logic prefix"],
  ["left", "IN", "ELEM", "<-"],
  ["left", "==", "EQ", "!=", "/=", "NEQ", "<", "LE", "<=", "LEQ", ">", "GE", ">=", "GEQ", "GEG"],
  ["left", "(+)", "CUP"],
  ["left", "(*)", "CAP"],
  ["right", "(\\)", "(-)", "SETMINUS"],
  ["set prefix"],
  ["left", "+", "PLUS", "-", "MINUS"],
  ["right", "/", "DIV", "%", "MOD"],
  ["left", "*", "MUL"],
  ["number prefix"],
]);

/** @param {"logic" | "set" | "number"} kind */
const prefixLevel = (kind) => 1 + LEVELS.findIndex(([name]) => name === `${kind} prefix`);

/** @param {RuleOrLiteral} rule */
const commaList = (rule) => seq(rule, repeat(seq(",", rule)));

/**
 * Items in braces. The last `;` is optional, and an item may be empty.
 * @param {RuleOrLiteral} item
 */
const items = (item) => seq("{", repeat(seq(optional(item), ";")), optional(item), "}");

/**
 * @param {RuleOrLiteral} keyword
 * @param {RuleOrLiteral} body
 */
const section = (keyword, body) => seq(field("keyword", keyword), body);

module.exports = grammar({
  name: "tlsf",

  word: ($) => $.identifier,

  extras: ($) => [/[\s\uFEFF]/, $.line_comment, $.block_comment],

  // In the order of the enum in src/scanner.c.
  externals: ($) => [
    $.block_comment,
    $._big_logic,
    $._big_set,
    $._big_number,
    $.ignored_text,
    $._error_sentinel,
  ],

  conflicts: ($) => [
    // `a (b)` is a call, or the end of one clause and the start of the next.
    [$._primary, $.call],
    // Y, H and O are past operators, or names in a file that declares them.
    [$._letter, $.unary_expression],
  ],

  rules: {
    source_file: ($) =>
      choice(
        seq(
          repeat(choice($.info, $.global)),
          optional(seq($.main, repeat($.scenarios), optional($.ignored_text))),
        ),
        // What a hover shows.
        $.formula,
      ),

    info: ($) => section("INFO", seq("{", repeat(choice($.field, ";")), "}")),

    field: ($) =>
      seq(
        field("name", choice("TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS")),
        ":",
        optional(commaList(field("value", choice($.string, $.identifier)))),
      ),

    global: ($) =>
      section("GLOBAL", seq("{", repeat(choice($.imports, $.parameters, $.definitions)), "}")),

    imports: ($) => section("IMPORT", items($.import)),

    import: ($) => choice(field("path", $.string), field("name", $.identifier)),

    parameters: ($) => section("PARAMETERS", items($.parameter)),

    parameter: ($) => seq(field("name", $.identifier), "=", field("value", $._expression)),

    definitions: ($) => section("DEFINITIONS", items(choice($.definition, $.enum))),

    definition: ($) =>
      seq(field("name", $.identifier), optional($.argument_names), "=", field("body", $.clauses)),

    argument_names: ($) => seq("(", optional(commaList($.identifier)), ")"),

    clauses: ($) => repeat1($.clause),

    clause: ($) =>
      seq(
        optional(seq(field("guard", choice($.otherwise, $._expression)), ":")),
        field("value", $._expression),
      ),

    otherwise: () => "otherwise",

    enum: ($) => seq("enum", field("name", $.identifier), "=", repeat1($.enum_value)),

    enum_value: ($) => seq(field("name", $.identifier), ":", commaList($.bits)),

    bits: () => /[01*]+/,

    main: ($) =>
      section("MAIN", seq("{", repeat(choice($.inputs, $.outputs, $.components, $.formulas)), "}")),

    scenarios: ($) => section("SCENARIOS", seq("{", repeat($.scenario_list), "}")),

    scenario_list: ($) => section(choice("ALLOW", "FORBID", "COVER"), items($.scenario)),

    scenario: ($) => seq(optional(seq(field("title", $.string), ":")), $._expression),

    inputs: ($) => section("INPUTS", items($.signal)),

    outputs: ($) => section("OUTPUTS", items($.signal)),

    signal: ($) => {
      // In brackets: the width of a bus, or the length of an array.
      const size = optional(seq("[", field("width", $._expression), "]"));
      const name = seq(field("name", $.identifier), size);
      return choice(seq(name, optional(seq(":", $.bounds))), seq(field("type", $.identifier), name));
    },

    bounds: ($) => seq(field("low", $._expression), "..", field("high", $._expression)),

    components: ($) => section("COMPONENTS", items($.component)),

    component: ($) =>
      seq(
        optional($.binders),
        field("name", $.identifier),
        "=",
        field("path", $.string),
        optional($.bindings),
      ),

    bindings: ($) => seq("(", optional(commaList($.binding)), ")"),

    binding: ($) => seq(field("name", $.identifier), "=", field("value", $._expression)),

    formulas: ($) =>
      section(
        choice(
          ...["INITIALLY", "PRESET", "REQUIRE", "REQUIREMENTS", "ASSUME", "ASSUMPTIONS"],
          ...["ASSERT", "INVARIANTS", "GUARANTEE", "GUARANTEES"],
        ),
        items($.formula),
      ),

    formula: ($) => $._expression,

    _expression: ($) =>
      choice(
        $._primary,
        $.number,
        $.boolean,
        $.set,
        $.range,
        $.size,
        $.unary_expression,
        $.binary_expression,
        $.big_expression,
      ),

    _primary: ($) =>
      choice($.identifier, alias($._letter, $.identifier), $.call, $.index, $.parenthesized),

    _letter: () => prec.dynamic(-1, prec(prefixLevel("logic"), choice("Y", "H", "O"))),

    call: ($) => prec.dynamic(1, seq(field("function", $.identifier), $.arguments)),

    arguments: ($) => seq("(", optional(commaList($._expression)), ")"),

    index: ($) => seq(field("bus", $._primary), "[", field("index", $._expression), "]"),

    parenthesized: ($) => seq("(", $._expression, ")"),

    set: ($) => seq("{", optional(commaList($._expression)), "}"),

    range: ($) => seq("{", $._expression, ",", $._expression, "..", $._expression, "}"),

    size: ($) => seq("|", $._expression, "|"),

    unary_expression: ($) => {
      const operand = field("operand", $._expression);
      const temporal = field("operator", choice("X", "F", "G", "Y", "H", "O"));
      const measure = field("operator", choice("SIZE", "SIZEOF", "MIN", "MAX"));
      return choice(
        prec(prefixLevel("logic"), seq(field("operator", choice("!", "NOT")), operand)),
        prec(prefixLevel("logic"), seq(temporal, optional($.steps), operand)),
        prec(prefixLevel("number"), seq(measure, operand)),
      );
    },

    steps: ($) => {
      const count = seq($._expression, optional(seq(":", $._expression)));
      return seq("[", choice(seq($.strong, optional(count)), seq(count, optional($.strong))), "]");
    },

    // In `[!n]` the mark would also read as a negation, but a count is never a bool.
    strong: () => prec(LEVELS.length + 1, "!"),

    binary_expression: ($) =>
      choice(
        ...LEVELS.flatMap(([side, ...spellings], index) => {
          if (side !== "left" && side !== "right") return [];
          const operator = field("operator", spellings[1] ? choice(...spellings) : spellings[0]);
          const rule = seq(field("left", $._expression), operator, field("right", $._expression));
          return [prec[side](index + 1, rule)];
        }),
      ),

    big_expression: ($) =>
      choice(
        .../** @type {const} */ (["logic", "set", "number"]).map((kind) =>
          prec(
            prefixLevel(kind),
            seq(
              field("operator", alias($[`_big_${kind}`], $.big_operator)),
              $.binders,
              field("operand", $._expression),
            ),
          ),
        ),
      ),

    binders: ($) => seq("[", commaList($._expression), "]"),

    boolean: () => choice("true", "false"),

    number: () => /[0-9]+/,

    identifier: () => /[A-Za-z_@][A-Za-z0-9_@']*/,

    string: () => /"([^"\\]|\\(.|\n))*"/,

    line_comment: () => /\/\/[^\r\n]*/,
  },
});
