--- This module runs `:CfgTrees`.
local server = require("cfg-lsp.server")

local M = {}

--- Returns the ambiguity nearest to the cursor. Under an LR target, a conflict reports it.
---@param buffer integer
---@return vim.Diagnostic?
local function nearest_warning(buffer)
  local row, column = vim.fn.line(".") - 1, vim.fn.col(".") - 1
  local warnings = vim.tbl_filter(function(diagnostic)
    return diagnostic.code == "ambiguous"
      or diagnostic.code == "lr-conflict" and diagnostic.message:find("two trees for") ~= nil
  end, vim.diagnostic.get(buffer))
  local function distance(warning)
    return math.max(warning.lnum - row, row - warning.end_lnum, 0),
      math.max(warning.col - column, column - warning.end_col, 0)
  end
  table.sort(warnings, function(one, other)
    local rows, columns = distance(one)
    local other_rows, other_columns = distance(other)
    return rows < other_rows or rows == other_rows and columns < other_columns
  end)
  return warnings[1]
end

--- A warning quotes the phrase with two trees, and a whole sentence if the phrase is not one.
---@param message string
---@return string
local function sentence_in(message)
  return message:match("sentence `(.-)` is ambiguous")
    or message:match("trees for `(.-)`[:.,]")
    or ""
end

--- Puts the warning's sentence into the live pane, where a cure shows at once.
---@param buffer integer
function M.show_trees(buffer)
  local warning = nearest_warning(buffer)
  if not warning then
    server.notify(
      "there is no ambiguity warning. `:CfgReport` has the verdict.",
      vim.log.levels.INFO
    )
    return
  end
  local sentence = sentence_in(warning.message)
  server.execute(buffer, "cfg-lsp.parse", { sentence = sentence }, function(parse)
    if parse.accepted and not parse.text:find("Accepted with 1 tree", 1, true) then
      require("cfg-lsp.sentence").parse(buffer, sentence)
    else
      -- The warning has only a part of a sentence, or the tool's parser builds only one of its
      -- trees. The report draws both.
      require("cfg-lsp.report").show(buffer, nil, "^## Ambiguity")
    end
  end)
end

return M
