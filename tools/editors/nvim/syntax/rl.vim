" Highlighting for rpcc source.
if exists("b:current_syntax")
  finish
endif

syntax keyword rlKeyword case data do else end forall if import let pub then type with
syntax keyword rlWordOperator and or
syntax keyword rlLocation client server
syntax match rlKeyword /\<store\ze\s\+[[:lower:]_]\k*\s*[:=]/
syntax match rlType /\<[[:upper:]]\k*/
syntax match rlNumber /\<\%(0[xX][0-9a-fA-F_]\+\|\d[0-9_]*\%(\.\d[0-9_]*\)\?\%([eE][-+]\?\d\+\)\?\)\>/
syntax match rlOperator /[-+*\/%<>=!|:\\@]/
syntax match rlLocation /-\k\+->/
syntax match rlEscape /\\\%([nrt\\"]\|u{\x\+}\)/ contained
syntax region rlString start=/"/ skip=/\\./ end=/"/ contains=rlEscape
syntax match rlComment /\/\/.*/ contains=@Spell
syntax sync fromstart

highlight default link rlKeyword Keyword
highlight default link rlWordOperator Keyword
highlight default link rlLocation StorageClass
highlight default link rlType Type
highlight default link rlNumber Number
highlight default link rlOperator Operator
highlight default link rlEscape SpecialChar
highlight default link rlString String
highlight default link rlComment Comment

let b:current_syntax = "rl"
