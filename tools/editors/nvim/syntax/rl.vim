" Highlighting for rpcc source.
if exists("b:current_syntax")
  finish
endif

syntax keyword rlKeyword case data do else end forall if import pub then type with
syntax keyword rlWordOperator and or
syntax keyword rlLocation client server
syntax match rlKeyword /\<test\ze\s\+"\([^"\\]\|\\.\)*"\s*==\@!/
syntax match rlKeyword /\<migrate\ze\s\+[[:lower:]_]\k*\s*:[^:=]/
syntax match rlKeyword /\<store\ze\s\+[[:lower:]_]\k*\s*[:=]/
syntax match rlKeyword /\<let\>?\?/
syntax match rlKeyword /\<foreign\ze\s\+[[:lower:]_]\k*\s*:/
syntax match rlKeyword /\<opaque\ze\s\+data\>/
syntax match rlType /\<[[:upper:]]\k*/
syntax match rlNumber /\<\%(0[xX][0-9a-fA-F_]\+\|\d[0-9_]*\%(\.\d[0-9_]*\)\?\%([eE][-+]\?\d\+\)\?\)\>/
syntax match rlOperator /[-+*\/%<>=!|:\\@]/
syntax match rlLocation /-\k\+->/
syntax match rlEscape /\\\%([nrt\\"']\|u{\x\+}\)/ contained
syntax match rlCharacter /\k\@<!'\%([^\\']\|\\[nrt\\"']\|\\u{\x\+}\)'/
syntax region rlString start=/"/ end=/"/ contains=rlEscape,rlInterpolation
syntax region rlInterpolation matchgroup=rlEscape start=/\\{/ end=/}/ contained contains=@rlCode,rlBraces
syntax region rlBraces start=/{/ end=/}/ contained contains=@rlCode,rlBraces
syntax cluster rlCode contains=rlKeyword,rlWordOperator,rlLocation,rlType,rlNumber,rlOperator,rlCharacter,rlString,rlComment
syntax match rlComment /\/\/.*/ contains=@Spell
syntax sync fromstart

highlight default link rlKeyword Keyword
highlight default link rlWordOperator Keyword
highlight default link rlLocation StorageClass
highlight default link rlType Type
highlight default link rlNumber Number
highlight default link rlOperator Operator
highlight default link rlEscape SpecialChar
highlight default link rlCharacter Character
highlight default link rlString String
highlight default link rlComment Comment

let b:current_syntax = "rl"
