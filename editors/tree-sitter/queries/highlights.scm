; Helix's capture names. Where two patterns match, the later one wins.

(identifier) @variable

(line_comment) @comment.line
(block_comment) @comment.block
(ignored_text) @comment
(string) @string
(number) @constant.numeric.integer
(bits) @constant.numeric
(boolean) @constant.builtin.boolean

["(" ")" "[" "]" "{" "}" "|"] @punctuation.bracket
["," ";" ":" ".."] @punctuation.delimiter

(_ keyword: _ @keyword)
"enum" @keyword.storage.type
(otherwise) @keyword.control.conditional
(big_operator) @keyword.control.repeat

(field name: _ @attribute)
(field value: (identifier) @constant.builtin)

(parameter name: (identifier) @constant)
(definition name: (identifier) @constant)
(definition name: (identifier) @function (argument_names))
(argument_names (identifier) @variable.parameter)
(call function: (identifier) @function)
((call function: (identifier) @function.builtin) (#match? @function.builtin "^(next|bit)$"))
(enum name: (identifier) @type.enum)
(enum_value name: (identifier) @type.enum.variant)
(signal type: (identifier) @type.enum)
(import name: (identifier) @namespace)
(_ path: (string) @string.special.path)
(component name: (identifier) @label)
(binding name: (identifier) @variable.other.member)

((identifier) @variable.builtin (#eq? @variable.builtin "_"))

"=" @operator
(unary_expression operator: _ @operator)
(binary_expression operator: _ @operator)

[
  "X" "F" "G" "Y" "H" "O" "U" "W" "R" "S" "T"
  (strong)
] @keyword.control

[
  "NOT" "AND" "OR" "IMPLIES" "EQUIV" "IN" "ELEM"
  "EQ" "NEQ" "LE" "LEQ" "GE" "GEQ" "GEG"
  "CUP" "CAP" "SETMINUS" "PLUS" "MINUS" "MUL" "DIV" "MOD"
  "SIZE" "SIZEOF" "MIN" "MAX"
] @keyword.operator

; Y, H or O as a name.
(identifier _ @variable)
