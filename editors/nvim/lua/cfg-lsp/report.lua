--- This module runs `:CfgReport`.
local layout = require("cfg-lsp.layout")
local live = require("cfg-lsp.live")
local pane = require("cfg-lsp.pane")
local server = require("cfg-lsp.server")

local M = {}

local PAUSE_MS = 300

--- Fits prose into half the screen.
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
      vim.list_extend(lines, layout.wrap(line, width))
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

---@param buffer integer
---@param sentence string?
---@param report integer
local function follow(buffer, sentence, report)
  ---@param is_wanted fun(): boolean
  local function update(is_wanted)
    ---@param text string
    local function fill(text)
      if is_wanted() then
        pane.fill(report, text)
      end
    end
    fetch(buffer, sentence, fill, fill)
  end
  live.follow({
    name = "report",
    grammar = buffer,
    pane = report,
    pause_ms = PAUSE_MS,
    update = update,
  })
end

--- Shows the report beside the grammar, and keeps it up to date.
---@param buffer integer
---@param sentence? string
---@param heading? string The report is scrolled to the first match of this pattern.
function M.show(buffer, sentence, heading)
  fetch(buffer, sentence, function(text)
    local report, window = pane.show("report", text, "right")
    vim.bo[report].filetype = "markdown"
    vim.wo[window][0].wrap = false
    -- Hiding backticks would put the columns of tables out of line.
    vim.wo[window][0].conceallevel = 0
    if heading then
      vim.api.nvim_win_call(window, function()
        vim.fn.winrestview({ topline = vim.fn.search(heading, "cw") })
      end)
    end
    follow(buffer, sentence, report)
  end)
end

---@param buffer integer
---@param sentence? string
function M.open_in_browser(buffer, sentence)
  server.execute(buffer, "cfg-lsp.openReport", { sentence = sentence }, function() end)
end

return M
