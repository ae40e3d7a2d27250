--- This module fills the lower window of `:CfgParse` with the verdict and the trees.
local layout = require("cfg-lsp.layout")
local nodes = require("cfg-lsp.nodes")
local pane = require("cfg-lsp.pane")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("cfg-lsp.tree")

---@class cfg_lsp.Parse
---@field accepted? boolean It is absent from a refusal.
---@field text string
---@field stop? lsp.Range

---@param parse cfg_lsp.Parse
---@param width integer
---@return string[] verdict
---@return string[] drawing
local function lay_out(parse, width)
  -- The first line of an answer names the sentence, which is in sight anyway.
  local text = parse.accepted == nil and parse.text or parse.text:gsub("^[^\n]*", "")
  local blocks = vim.split(vim.trim(text), "\n\n")
  local verdict, drawing = {}, {}
  for line in vim.gsplit(blocks[1] or "", "\n") do
    vim.list_extend(verdict, layout.wrap(line, width))
  end
  for index = 2, #blocks do
    local lines = vim.split(blocks[index] or "", "\n")
    drawing = index == 2 and lines or layout.pair(drawing, lines, width)
  end
  return verdict, drawing
end

---@param label string
---@return boolean
local function is_literal(label)
  return label:find("^['\"]") ~= nil
end

--- A label that is an EBNF construct, such as `item*`, has the colours of the names in it.
---@param label string
---@param rules table<string, lsp.Range?>
---@return [integer, integer, string][] stretches Each has its bytes and its kind of token.
local function classify(label, rules)
  local whole = rules[label] and "type" or label == "ε" and "keyword" or "string"
  local stretches = { { 0, #label, whole } }
  if whole == "string" and not is_literal(label) then
    for start, word, stop in label:gmatch("()([%w_-]+)()") do
      if rules[word] then
        table.insert(stretches, { start - 1, stop - 1, "type" })
      end
    end
  end
  return stretches
end

---@param buffer integer
---@param parse cfg_lsp.Parse
---@param rules table<string, lsp.Range?>
function M.draw(buffer, parse, rules)
  local window = vim.fn.win_findbuf(buffer)[1]
  local verdict, drawing = lay_out(parse, window and vim.api.nvim_win_get_width(window) or 80)
  pane.fill(buffer, table.concat(verdict, "\n") .. "\n\n" .. table.concat(drawing, "\n"))

  vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  local function colour(row, start, stop, group, priority)
    local mark = { end_col = stop, hl_group = group, priority = priority }
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, row, start, mark)
  end
  for index, line in ipairs(verdict) do
    colour(index - 1, 0, #line, parse.accepted and "DiagnosticOk" or "DiagnosticError", 1)
  end
  for index, line in ipairs(drawing) do
    colour(#verdict + index, 0, #line, "Comment", 1)
    for _, node in ipairs(nodes.in_line(line)) do
      for depth, stretch in ipairs(classify(node.label, rules)) do
        local group = ("@lsp.type.%s.cfg-grammar"):format(stretch[3])
        colour(#verdict + index, node.start + stretch[1], node.start + stretch[2], group, 1 + depth)
      end
    end
  end
end

--- A node for an EBNF construct, such as `item*`, leads to the name under the cursor.
---@param rules table<string, lsp.Range?>
---@return lsp.Range?
function M.rule_under_cursor(rules)
  local node = nodes.nearest(vim.api.nvim_get_current_line(), vim.fn.col(".") - 1)
  if node and not is_literal(node.label) then
    return rules[node.label] or rules[vim.fn.expand("<cword>")]
  end
end

return M
