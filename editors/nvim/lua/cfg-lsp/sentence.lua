--- This module runs `:CfgParse`.
local M = {}

---@param buffer integer
---@param sentence? string It is asked for if absent, which also allows the empty sentence.
function M.parse(buffer, sentence)
  if not sentence then
    vim.ui.input({ prompt = "Sentence: " }, function(typed)
      if typed then
        M.parse(buffer, typed)
      end
    end)
    return
  end
  require("cfg-lsp.server").execute(
    buffer,
    "cfg-lsp.parse",
    { sentence = sentence },
    function(result)
      local _, window = require("cfg-lsp.pane").show("parse", result.text, "below")
      local height = vim.api.nvim_win_text_height(window, {}).all
      vim.api.nvim_win_set_height(window, math.min(height, math.floor(vim.o.lines / 2)))
    end
  )
end

return M
