" Highlights rtscript's scene scripts. Written by grammar/editors/generate; make changes there.
if exists('b:current_syntax')
  finish
endif

syntax case match
" A word in capitals can only be a keyword, so one that is not among those below is a mistake.
syntax match scnUnknown /\<[A-Z_]\{2,}\>/
syntax match scnNumber /\%(\<\d\+\.\=\d*\|\.\d\+\)\%([eE][-+]\=\d\+\)\=/
syntax match scnComment /#.*/ contains=scnTodo,@Spell
syntax keyword scnTodo contained TODO FIXME
syntax region scnString start=/"/ skip=/\\./ end=/"/ end=/$/
syntax keyword scnConstant pi PI true false frame time

" Outside brackets, a keyword may be in any letter case where it begins a statement.
syntax region scnBrackets transparent matchgroup=scnBracket start=/[[(]/ end=/[])]\|\ze[{}]/
      \ contains=TOP,@scnAnyCase
syntax sync minlines=200

function! s:Keywords(class, highlight, words) abort
  let group = 'scn' . a:class
  execute 'highlight default link' group a:highlight
  let choice = '\<\%(' . join(split(a:words), '\|') . '\)\>'
  " Not :syntax keyword, which would take TRANSPARENT for one of its own options.
  execute 'syntax match' group '/' . (a:class ==# 'Reserved' ? '\c' : '') . choice . '/'
  execute 'syntax match' group . 'AnyCase' '/\c\%(\%(^\|[{};]\)\s*\)\@80<=' . choice . '/'
  execute 'syntax cluster scnAnyCase add=' . group . 'AnyCase'
  execute 'highlight default link' group . 'AnyCase' group
endfunction

call s:Keywords('Reserved', 'Statement',
      \ 'LET DEFAULT IF ELSE FOR TO STEP IN WHILE DEFINE FUNCTION ')
call s:Keywords('Control', 'PreProc',
      \ 'INCLUDE PRINT ASSERT SEED BREAK CONTINUE OBJECT PATTERN ')
call s:Keywords('Shape', 'Type',
      \ 'SPHERE BOX CUBE CYLINDER CONE TORUS PLANE POLY QUAD DISC PRISM TEXT LATHE TUBE BLOB HEIGHTFIELD '
      \ . 'PARAMETRIC ISOSURFACE MESH ')
call s:Keywords('Block', 'Structure',
      \ 'GROUP UNION INTERSECTION DIFFERENCE ')
call s:Keywords('Transform', 'Special',
      \ 'TRANSLATE SCALE ROTATE AIM ALIGN MATRIX ')
call s:Keywords('Attribute', 'Identifier',
      \ 'MATERIAL COLOR AMBIENT DIFFUSE SPECULAR REFLECT TRANSMIT EMIT BUMP NORMAL_MAP OPACITY ABSORB '
      \ . 'SHININESS IOR LOCAL ROUGHNESS METALLIC COAT DISPERSION SCATTER SHADOW_CATCHER FRESNEL NO_SHADOW '
      \ . 'OPEN ROUND SIDES CLOSED RADII HOLE TWIST TAPER FONT NORMALS VERTEX FACE SMOOTH FLAT FIT BALL '
      \ . 'CHECKER STRIPES GRADIENT NOISE MARBLE WOOD FIELD TEXTURE RAMP TURBULENCE OCTAVES INTENSITY '
      \ . 'FALLOFF SPOT RADIUS AREA SAMPLES FROM AT UP FOV ORTHO PANORAMA NEAR APERTURE FOCUS SIZE DEPTH '
      \ . 'BOUNCES CAUSTICS DENOISE PHOTO CUTOFF GAMMA EXPOSURE TONE TRANSPARENT BITS ')
call s:Keywords('Light', 'Type',
      \ 'LIGHT SUN DAYLIGHT AMBIENT_LIGHT ')
call s:Keywords('Setting', 'Structure',
      \ 'BACKGROUND SKY ENVIRONMENT FOG CAMERA IMAGE ')
delfunction s:Keywords

execute 'syntax match scnBuiltin /\<\%(' . join(split(
      \ 'sin cos tan asin acos atan atan2 sqrt abs floor ceil round exp log pow min max clamp mix fract '
      \ . 'sign degrees radians smoothstep smooth_min smooth_max dot cross length normalize rotate bounds '
      \ . 'table number len str hsv rgb noise rand '), '\|') . '\)\ze(/'

highlight default link scnUnknown Error
highlight default link scnNumber Number
highlight default link scnComment Comment
highlight default link scnTodo Todo
highlight default link scnString String
highlight default link scnConstant Constant
highlight default link scnBuiltin Function

let b:current_syntax = 'scn'
