--- This module keeps a pane up to date with its grammar.
local M = {}

---@class cfg_lsp.Following
---@field name string A later following of that name ends this one.
---@field grammar integer
---@field pane integer
---@field pause_ms integer
---@field update fun(is_wanted: fun(): boolean) An answer is no longer wanted after another change.

--- This counts the changes that each name has seen. Only the latest one may fill the pane.
---@type table<string, integer?>
local latest = {}

---@param following cfg_lsp.Following
---@return fun() on_change It is for changes to anything but the grammar.
function M.follow(following)
  local name, grammar, pane = following.name, following.grammar, following.pane
  local function count_change()
    latest[name] = (latest[name] or 0) + 1
    return latest[name]
  end
  local function on_change()
    local change = count_change()
    local function is_wanted()
      return change == latest[name] and vim.api.nvim_buf_is_valid(pane)
    end
    vim.defer_fn(function()
      if is_wanted() then
        following.update(is_wanted)
      end
    end, following.pause_ms)
  end
  count_change()
  -- The server publishes diagnostics after each edit, and again when its searches end. The other
  -- events come when the grammar is renamed, is closed, or ceases to be one.
  local events = { "DiagnosticChanged", "LspAttach", "LspDetach", "BufUnload", "FileType" }
  vim.api.nvim_create_autocmd(events, {
    group = vim.api.nvim_create_augroup("cfg-lsp." .. name, {}),
    buffer = grammar,
    desc = "Keep a pane up to date with its grammar",
    callback = function()
      on_change()
      return not vim.api.nvim_buf_is_valid(pane)
    end,
  })
  return on_change
end

return M
