if exists('b:did_ftplugin') || v:lua.require'cfg-lsp.filetypes'.has_other_owner('gbnf')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=#\ %s comments=:#

let b:undo_ftplugin = 'setlocal commentstring< comments<'
