" Colours that need no server. Its semantic tokens refine them.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,',@-@
syntax sync minlines=300

syntax keyword tlsfSection INFO GLOBAL PARAMETERS DEFINITIONS MAIN INPUTS OUTPUTS INITIALLY PRESET
syntax keyword tlsfSection REQUIRE REQUIREMENTS ASSUME ASSUMPTIONS ASSERT INVARIANTS
syntax keyword tlsfSection GUARANTEE GUARANTEES
" These are names too.
syntax match tlsfSection '\<\%(IMPORT\|COMPONENTS\|SCENARIOS\|ALLOW\|FORBID\|COVER\)\ze\_s*{'
syntax keyword tlsfField TITLE DESCRIPTION SEMANTICS TARGET TAGS
syntax keyword tlsfSemantics Mealy Moore Strict Finite
syntax keyword tlsfBoolean true false
syntax keyword tlsfOtherwise otherwise
syntax keyword tlsfTemporal X F G U W R Y H O S T
syntax keyword tlsfBig FORALL EXISTS SUM PROD
syntax keyword tlsfOperator NOT AND OR IMPLIES EQUIV IN ELEM EQ NEQ LE LEQ GE GEQ GEG
syntax keyword tlsfOperator CUP CAP SETMINUS PLUS MINUS MUL DIV MOD SIZE SIZEOF MIN MAX

syntax match tlsfOperator '[-+*/%!=<>~|&]\|\.\.\|([-+*\\])'
syntax match tlsfBig '\%(&&\|||\|[+*]\|([+*])\)\ze\s*\['
syntax match tlsfFunction '\<\K\k*\ze('
syntax match tlsfBuiltin '\<\%(next\|bit\)\ze('
syntax match tlsfNumber '\<\d\+\>'

syntax region tlsfEnum matchgroup=tlsfEnumKeyword start='\<enum\>' end='\ze[;}]'
      \ contains=tlsfBits,tlsfLineComment,tlsfBlockComment
syntax match tlsfBits '\k\@1<![01*]\+' contained

syntax region tlsfString start='"' skip='\\.' end='"' contains=@Spell
syntax keyword tlsfTodo TODO FIXME XXX contained
syntax match tlsfLineComment '//.*' contains=tlsfTodo,@Spell
syntax region tlsfBlockComment matchgroup=tlsfBlockComment start='/\*' end='\*/'
      \ contains=tlsfBlockComment,tlsfTodo,@Spell

highlight default link tlsfSection Keyword
highlight default link tlsfField Label
highlight default link tlsfSemantics Constant
highlight default link tlsfBoolean Boolean
highlight default link tlsfOtherwise Conditional
highlight default link tlsfTemporal Statement
highlight default link tlsfBig Repeat
highlight default link tlsfOperator Operator
highlight default link tlsfFunction Function
highlight default link tlsfBuiltin Special
highlight default link tlsfNumber Number
highlight default link tlsfEnumKeyword Structure
highlight default link tlsfBits Number
highlight default link tlsfString String
highlight default link tlsfTodo Todo
highlight default link tlsfLineComment Comment
highlight default link tlsfBlockComment Comment

let b:current_syntax = 'tlsf'
