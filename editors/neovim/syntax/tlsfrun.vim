" The splits that show a run, a comparison, an explanation or a play.
if exists("b:current_syntax")
  finish
endif

syntax match tlsfrunRelation /\%1l^\u\+$/
syntax match tlsfrunLink /^\s*\zsline \d\+/
syntax match tlsfrunLink /^  \zs\%(Add\|Change\)\ze `\|^Play this/
syntax region tlsfrunFormula matchgroup=Delimiter start=/`/ end=/`/ oneline concealends

highlight default link tlsfrunRelation Title
highlight default link tlsfrunLink Underlined
highlight default link tlsfrunFormula String

let b:current_syntax = "tlsfrun"
