" :make renders the scene in this buffer and goes to the first error. :make -c only checks it.
if exists('current_compiler')
  finish
endif
let current_compiler = 'rtscript'

CompilerSet makeprg=rtscript\ $*\ %:S
" Quoted source lines come first, so that nothing in them is taken for a place.
CompilerSet errorformat=%-G%*[\ 0-9]\ \|%.%#
CompilerSet errorformat+=%f:%l:%c:\ %trror:\ %m,%f:%l:%c:\ %tarning:\ %m,%f:%l:%c:\ %tote:\ %m
CompilerSet errorformat+=%f:%l:\ %trror:\ %m,%f:%l:\ %tarning:\ %m
