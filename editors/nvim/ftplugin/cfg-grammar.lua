if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "# %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:#,://"

require("cfg-lsp.parser").highlight(vim.api.nvim_get_current_buf())

vim.b.undo_ftplugin = "setlocal commentstring< comments< | call v:lua.vim.treesitter.stop()"
