; f: a definition
(definition body: (_) @function.inside) @function.around

; t: a section or an enum
(enum (enum_value)+ @class.inside) @class.around
(_ keyword: _ "{" . (_) @class.inside _* @class.inside . "}") @class.around
(_ keyword: _ "{" . "}") @class.around

; a: an argument, a binding or a binder
(bindings ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(argument_names ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(binders ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

; e: an item of a section, or a clause
(([(formula) (scenario) (signal) (parameter) (field) (import) (component)] @entry.inside . ";"? @entry.around) @entry.around)
(clause value: (_) @entry.inside) @entry.around
(enum_value) @entry.inside @entry.around

; c: a comment
[(line_comment) (block_comment)] @comment.inside
(line_comment)+ @comment.around
(block_comment) @comment.around
