--- Gives `.cfg` files that are grammars their file type, and leaves the others to Neovim.
local M = {}

local FILETYPE = "cfg-grammar"
--- What Neovim calls a `.cfg` file that it knows nothing else about.
local GENERIC = "cfg"
local MOST_LINES = 2000

---@param buffer integer
---@return cfg_lsp.Verdict
local function judge(buffer)
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, MOST_LINES, false)
  return require("cfg-lsp.content").judge(table.concat(lines, "\n"))
end

---@param buffer integer Invalid where Neovim asks about a name alone.
---@return string?
function M.of(buffer)
  if not vim.api.nvim_buf_is_valid(buffer) then
    return nil
  end
  local is_grammar = judge(buffer) == "grammar"
  -- The type to keep in step with the text. Once the user has set another, it is theirs.
  vim.b[buffer].cfg_lsp_provisional = not is_grammar and GENERIC or nil
  return is_grammar and FILETYPE or nil
end

--- Takes a file that has become a grammar. A half-typed setting can look like a rule, so the file
--- is given back if it turns out to hold settings.
---@param buffer integer
function M.reconsider(buffer)
  local current = vim.bo[buffer].filetype
  if vim.b[buffer].cfg_lsp_provisional ~= current then
    return
  end
  local wanted = ({ grammar = FILETYPE, settings = GENERIC })[judge(buffer)]
  if wanted and wanted ~= current then
    vim.b[buffer].cfg_lsp_provisional = wanted
    vim.bo[buffer].filetype = wanted
  end
end

return M
