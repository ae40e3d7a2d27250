--- A `.cfg` file that is a grammar gets its file type here, and the others are left to Neovim.
local verdict = require("cfg-lsp.verdict")

local M = {}

local FILETYPE = "cfg-grammar"
--- This is what Neovim calls a `.cfg` file that it knows nothing else about.
local GENERIC = "cfg"
--- Opening a file waits this long for the server. A later answer changes the file type then.
local WAIT_MS = 1000
local PAUSE_MS = 100

--- The server is being asked about these buffers.
---@type table<integer, true?>
local pending = {}

--- The file type follows the text only until the user sets another.
---@param buffer integer
---@return boolean
local function follows_text(buffer)
  return vim.api.nvim_buf_is_loaded(buffer)
    and vim.b[buffer].cfg_lsp_provisional == vim.bo[buffer].filetype
end

---@param buffer integer It is invalid where Neovim asks about a name alone.
---@return string?
function M.of(buffer)
  if not vim.api.nvim_buf_is_valid(buffer) then
    return nil
  end
  ---@type cfg_lsp.Verdict?
  local answer
  verdict.ask(buffer, function(given)
    answer = given
  end)
  local has_answer = vim.wait(WAIT_MS, function()
    return answer ~= nil
  end, 1, true)
  if not has_answer then
    vim.schedule(function()
      M.reconsider(buffer)
    end)
  end
  vim.b[buffer].cfg_lsp_provisional = answer ~= "grammar" and GENERIC or nil
  return answer == "grammar" and FILETYPE or nil
end

--- Takes a file that has become a grammar. A half-typed setting can look like a rule, so the file
--- is given back if it turns out to be none.
---@param buffer integer
function M.reconsider(buffer)
  if pending[buffer] or not follows_text(buffer) then
    return
  end
  pending[buffer] = true
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local function catch_up()
    pending[buffer] = nil
    if follows_text(buffer) and vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      M.reconsider(buffer)
    end
  end
  ---@param answer cfg_lsp.Verdict
  local function apply(answer)
    vim.defer_fn(catch_up, PAUSE_MS)
    local wanted = ({ grammar = FILETYPE, other = GENERIC })[answer]
    if wanted and follows_text(buffer) and wanted ~= vim.bo[buffer].filetype then
      vim.b[buffer].cfg_lsp_provisional = wanted
      vim.bo[buffer].filetype = wanted
    end
  end
  verdict.ask(buffer, vim.schedule_wrap(apply))
end

return M
