--- This is the upper window of `:CfgParse`. Its buffer outlives it, so closing it loses no text.
local pane = require("cfg-lsp.pane")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("cfg-lsp.input")
local FEWEST_ROWS = 2

local buffer = -1

--- This is called after each change to the text.
M.on_change = function() end

local function create()
  if vim.api.nvim_buf_is_valid(buffer) then
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
  buffer = pane.create("sentence")
  vim.bo[buffer].bufhidden = "hide"
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      M.on_change()
    end,
  })
end

---@param below integer The input goes above this window, unless it is in sight already.
---@return integer window
function M.open(below)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    create()
  end
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    local place = { split = "above", win = below, height = FEWEST_ROWS, style = "minimal" }
    window = vim.api.nvim_open_win(buffer, false, place)
    vim.wo[window][0].winfixheight = true
  end
  return window
end

---@return string[]
local function lines()
  return vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
    or {}
end

---@return string
function M.text()
  return table.concat(lines(), "\n")
end

--- Replaces the text, in a step of its own that `u` undoes.
---@param text string
function M.set_text(text)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n"))
end

--- Lets the window grow with its text, up to a third of the screen.
local function grow()
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local rows = vim.api.nvim_win_text_height(window, {}).all + 1
    local height = math.min(rows, math.floor(vim.o.lines / 3))
    if height > vim.api.nvim_win_get_height(window) then
      vim.api.nvim_win_set_height(window, height)
      vim.api.nvim_win_call(window, function()
        vim.fn.winrestview({ topline = math.max(vim.fn.line(".") - height + 2, 1) })
      end)
    end
  end
end

--- Marks the place where the parse stops, if it does.
---@param stop lsp.Range?
---@param encoding "utf-8"|"utf-16"|"utf-32"
function M.mark(stop, encoding)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  grow()
  vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  local function column(position)
    return vim.str_byteindex(lines()[position.line + 1] or "", encoding, position.character, false)
  end
  if M.text() == "" then
    local hint = { { "Type a sentence, or paste a text", "Comment" } }
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, 0, 0, { virt_text = hint })
  elseif stop then
    local is_at_end = vim.deep_equal(stop.start, stop["end"])
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, stop.start.line, column(stop.start), {
      end_row = stop["end"].line,
      end_col = column(stop["end"]),
      hl_group = "Error",
      virt_text = is_at_end and { { "…", "Error" } } or nil,
      strict = false,
    })
  end
end

--- Moves the cursor to the place where the parse stops.
---@return boolean has_moved
function M.go_to_stop()
  local window = vim.fn.bufwinid(buffer)
  local has_text = window ~= -1 and M.text() ~= ""
  local mark = has_text and vim.api.nvim_buf_get_extmarks(buffer, NAMESPACE, 0, -1, {})[1]
  if not mark then
    return false
  end
  vim.api.nvim_set_current_win(window)
  vim.api.nvim_win_set_cursor(window, { mark[2] + 1, mark[3] })
  return true
end

return M
