" Indents rtscript's scene scripts: a step inside each bracket, and a step where a statement runs on.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=ScnIndent(v:lnum) indentkeys=0{,0},0),0],!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

" A line without its comment, its outer spaces, or the insides of its strings.
function! s:Code(lnum) abort
  let text = substitute(getline(a:lnum), '"\%(\\.\|[^"\\]\)*"', '""', 'g')
  return trim(substitute(text, '#.*', '', ''))
endfunction

function! s:Previous(lnum) abort
  let lnum = prevnonblank(a:lnum - 1)
  while lnum > 0 && s:Code(lnum) ==# ''
    let lnum = prevnonblank(lnum - 1)
  endwhile
  return lnum
endfunction

function! s:RunsOn(lnum) abort
  return s:Code(a:lnum) =~# '^[-+0-9.([]' || s:Code(s:Previous(a:lnum)) =~# '[-+*/%^<>=&|?:,([]$'
endfunction

" The brackets that a line closes but did not open, and those that it leaves open.
function! s:Unmatched(lnum) abort
  let brackets = substitute(s:Code(a:lnum), '[^][(){}]', '', 'g')
  while brackets =~# '[[({][])}]'
    let brackets = substitute(brackets, '[[({][])}]', '', 'g')
  endwhile
  return [matchstr(brackets, '^[])}]*'), matchstr(brackets, '[[({]*$')]
endfunction

" Walks back to the line that begins the statement before, or to the bracket that holds this line.
function! ScnIndent(lnum) abort
  let closing = s:Code(a:lnum) =~# '^[])}]'
  let step = !closing && s:RunsOn(a:lnum)
  let [lnum, depth, in_block] = [s:Previous(a:lnum), 0, 0]
  while lnum > 0
    let [closed, opened] = s:Unmatched(lnum)
    if len(opened) > depth
      if in_block
        break
      endif
      let step = !closing
      if opened[len(opened) - depth - 1] !=# '{'
        break
      endif
      " A block lines up with the start of its statement, which may be further back.
      let [depth, in_block] = [len(closed), 1]
    else
      let depth += len(closed) - len(opened)
    endif
    if depth == 0 && (in_block || !closing) && !s:RunsOn(lnum)
      break
    endif
    let lnum = s:Previous(lnum)
  endwhile
  return lnum > 0 ? indent(lnum) + step * shiftwidth() : 0
endfunction
