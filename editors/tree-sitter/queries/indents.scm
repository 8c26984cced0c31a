[
  (info)
  (global)
  (main)
  (imports)
  (parameters)
  (definitions)
  (inputs)
  (outputs)
  (components)
  (bindings)
  (formulas)
  (scenarios)
  (scenario_list)
  (arguments)
  (binders)
  (parenthesized)
  (set)
] @indent

["}" ")" "]"] @outdent

; Only a finished item: one still being typed ends at the cursor, so each new line would dedent.
([(definition) (enum) (formula) (scenario)] @indent . ";")
