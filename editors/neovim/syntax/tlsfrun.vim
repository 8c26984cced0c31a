" The split that shows a run or a comparison.
if exists("b:current_syntax")
  finish
endif

syntax match tlsfrunRelation /\%1l^\u\+$/
syntax match tlsfrunLink /^\s*\zsline \d\+/
syntax region tlsfrunFormula matchgroup=Delimiter start=/`/ end=/`/ oneline concealends

highlight default link tlsfrunRelation Title
highlight default link tlsfrunLink Underlined
highlight default link tlsfrunFormula String

let b:current_syntax = "tlsfrun"
