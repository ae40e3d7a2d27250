if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

local buffer = vim.api.nvim_get_current_buf()

vim.bo.commentstring = "# %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:#,://"

vim.api.nvim_buf_create_user_command(buffer, "CfgReport", function(command)
  local report = require("cfg-lsp.report")
  local show = command.bang and report.open_in_browser or report.show
  show(buffer, command.args ~= "" and command.args or nil)
end, { nargs = "?", bang = true, desc = "Show the grammar's report; with !, in a browser" })

vim.api.nvim_buf_create_user_command(buffer, "CfgParse", function(command)
  require("cfg-lsp.sentence").parse(buffer, command.args ~= "" and command.args or nil)
end, { nargs = "?", desc = "Parse a sentence with the grammar" })

vim.api.nvim_buf_create_user_command(buffer, "CfgTransform", function(command)
  require("cfg-lsp.transform").run(buffer, command.fargs[1] and vim.trim(command.args))
end, {
  nargs = "?",
  complete = function(typed)
    return require("cfg-lsp.transform").complete(buffer, typed)
  end,
  desc = "Transform the grammar",
})

require("cfg-lsp.parser").highlight(buffer)
require("cfg-lsp.server").warn_if_missing()

vim.b.undo_ftplugin = table.concat({
  "setlocal commentstring< comments<",
  "delcommand -buffer CfgReport",
  "delcommand -buffer CfgParse",
  "delcommand -buffer CfgTransform",
  "call v:lua.vim.treesitter.stop()",
}, " | ")
