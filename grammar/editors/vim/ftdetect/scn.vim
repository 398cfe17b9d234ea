" Recognises rtscript's scene scripts, by their ending or their #! line.
autocmd BufNewFile,BufRead *.scn setfiletype scn
autocmd BufRead * if getline(1) =~# '^#!.*\<rtscript\>' | set filetype=scn | endif
