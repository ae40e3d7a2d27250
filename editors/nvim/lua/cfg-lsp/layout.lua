--- This module fits the server's text into a window. The window's own wrapping would break tables
--- and drawings.
local M = {}

local GAP = 4

--- Breaks a line of prose at its spaces.
---@param line string
---@param width integer
---@return string[]
function M.wrap(line, width)
  local rows, row = {}, ""
  for space, word in line:gmatch("( *)([^ ]+)") do
    if row ~= "" and vim.api.nvim_strwidth(row .. space .. word) > width then
      table.insert(rows, row)
      row = word
    else
      row = row .. space .. word
    end
  end
  table.insert(rows, row)
  return rows
end

--- Leaves the rows of tables whole, which have a run of spaces.
---@param text string
---@param width integer
---@return string
function M.wrap_around_tables(text, width)
  return (
    text:gsub("[^\n]+", function(line)
      return line:find("  ") and line or table.concat(M.wrap(line, width), "\n")
    end)
  )
end

---@param lines string[]
---@return integer
local function width_of(lines)
  return vim.fn.max(vim.tbl_map(vim.api.nvim_strwidth, lines)) --[[@as integer]]
end

--- Puts two drawings side by side if they fit, or else one below the other.
---@param left string[]
---@param right string[]
---@param width integer
---@return string[]
function M.pair(left, right, width)
  local margin = width_of(left) + GAP
  if margin + width_of(right) > width then
    return vim.list_extend(vim.list_extend({ unpack(left) }, { "" }), right)
  end
  local rows = {}
  for index = 1, math.max(#left, #right) do
    local start, rest = left[index] or "", right[index]
    rows[index] = rest and start .. (" "):rep(margin - vim.api.nvim_strwidth(start)) .. rest
      or start
  end
  return rows
end

return M
