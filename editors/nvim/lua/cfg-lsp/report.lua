--- This module runs `:CfgReport`.
local pane = require("cfg-lsp.pane")
local server = require("cfg-lsp.server")

local M = {}

local PAUSE_MS = 300

--- Fits prose into half the screen. The window's own wrapping would break tables and drawings too.
---@param markdown string
---@return string
local function wrap_prose(markdown)
  local width = math.max(math.floor(vim.o.columns / 2) - 1, 40)
  local lines = {}
  ---@type string?
  local fence
  for line in vim.gsplit(markdown, "\n") do
    if fence then
      fence = line ~= fence and fence or nil
    else
      fence = line:match("^```+")
    end
    if fence or #line <= width or line:find("^[|# ]") then
      table.insert(lines, line)
    else
      local row = ""
      for space, word in line:gmatch("( *)([^ ]+)") do
        if row ~= "" and vim.api.nvim_strwidth(row .. space .. word) > width then
          table.insert(lines, row)
          row = word
        else
          row = row .. space .. word
        end
      end
      table.insert(lines, row)
    end
  end
  return table.concat(lines, "\n")
end

---@param buffer integer
---@param sentence string?
---@param on_text fun(text: string)
---@param on_error? fun(message: string)
local function fetch(buffer, sentence, on_text, on_error)
  local argument = { format = "markdown", sentence = sentence }
  server.execute(buffer, "cfg-lsp.report", argument, function(result)
    on_text(wrap_prose(result.content))
  end, on_error)
end

--- This counts changes to the grammar that the pane follows. Only the latest one may fill it.
local latest = 0

---@param buffer integer
---@param sentence string?
---@param report integer
local function follow(buffer, sentence, report)
  latest = latest + 1
  -- The server publishes diagnostics after each edit, and again when its searches end.
  vim.api.nvim_create_autocmd("DiagnosticChanged", {
    group = vim.api.nvim_create_augroup("cfg-lsp.report", {}),
    buffer = buffer,
    desc = "Keep the grammar's report up to date",
    callback = function()
      latest = latest + 1
      local change = latest
      local function is_wanted()
        return change == latest and vim.api.nvim_buf_is_valid(report)
      end
      ---@param text string
      local function fill(text)
        if is_wanted() then
          pane.fill(report, text)
        end
      end
      vim.defer_fn(function()
        if is_wanted() and server.client(buffer) then
          fetch(buffer, sentence, fill, fill)
        end
      end, PAUSE_MS)
      return not is_wanted()
    end,
  })
end

--- Shows the report beside the grammar, and keeps it up to date.
---@param buffer integer
---@param sentence? string
function M.show(buffer, sentence)
  fetch(buffer, sentence, function(text)
    local report, window = pane.show("report", text, "right")
    vim.bo[report].filetype = "markdown"
    vim.wo[window][0].wrap = false
    -- Hiding backticks would put the columns of tables out of line.
    vim.wo[window][0].conceallevel = 0
    follow(buffer, sentence, report)
  end)
end

---@param buffer integer
---@param sentence? string
function M.open_in_browser(buffer, sentence)
  server.execute(buffer, "cfg-lsp.openReport", { sentence = sentence }, function() end)
end

return M
