" Settings for editing rtscript's scene scripts.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=:# commentstring=#\ %s formatoptions-=t formatoptions+=croql
let &l:include = '\c^\s*INCLUDE\>'
let &l:define = '\c^\s*\(LET\|DEFAULT\|FUNCTION\|DEFINE\|OBJECT\|MATERIAL\ze\s\+\k\+\s*{\)'
compiler rtscript

let b:undo_ftplugin = 'setlocal comments< commentstring< formatoptions< include< define< makeprg< errorformat<'
