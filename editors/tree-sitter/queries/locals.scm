; Gives each use of a parameter, an enum value or an argument the colour of its declaration.

(source_file) @local.scope
(definition (argument_names)) @local.scope

(parameter name: (identifier) @local.definition.constant)
(enum_value name: (identifier) @local.definition.type.enum.variant)
(argument_names (identifier) @local.definition.variable.parameter)

(identifier) @local.reference
