if exists('b:did_ftplugin') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('bnf')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=#\ %s comments=s1:/*,mb:*,ex:*/,:#,://

let b:undo_ftplugin = 'setlocal commentstring< comments<'
