" The split that shows a run, or the lines that forbid one.
if exists("b:current_syntax")
  finish
endif

syntax match tlsfrunLink /^\s*\zsline \d\+/
syntax region tlsfrunFormula matchgroup=Delimiter start=/`/ end=/`/ oneline concealends

highlight default link tlsfrunLink Underlined
highlight default link tlsfrunFormula String

let b:current_syntax = "tlsfrun"
