--- This module knows the file types of grammars. The server tells a format by the file's extension.
local M = {}

---@class cfg_lsp.Format
---@field extensions string[]
---@field is_rewritten? boolean The server can transform it in place.

---@type table<string, cfg_lsp.Format?>
M.BY_FILETYPE = {
  ["cfg-grammar"] = { extensions = { "cfg" }, is_rewritten = true },
  bnf = { extensions = { "bnf" }, is_rewritten = true },
  ebnf = { extensions = { "ebnf" }, is_rewritten = true },
  gbnf = { extensions = { "gbnf" }, is_rewritten = true },
  abnf = { extensions = { "abnf" } },
  antlr4 = { extensions = { "g4" } },
  lark = { extensions = { "lark" } },
  xml = { extensions = { "jff" } },
  yacc = { extensions = { "y", "yy" } },
}

--- The plugin has a syntax file for each of these, which gives way to any other.
M.OWN_SYNTAX = { "bnf", "ebnf", "gbnf", "lark" }

---@param path string
---@return string? filetype It is the usual one for a grammar at that path.
function M.filetype_for(path)
  local extension = (path:match("%.(%w+)$") or ""):lower()
  for filetype, format in pairs(M.BY_FILETYPE) do
    if format and vim.list_contains(format.extensions, extension) then
      return filetype
    end
  end
end

--- Tells whether Neovim or another plugin has colours for the file type.
---@param filetype string
---@return boolean
function M.has_other_owner(filetype)
  local function files(pattern)
    return vim.api.nvim_get_runtime_file(pattern:format(filetype), true)
  end
  local own = vim.list_contains(M.OWN_SYNTAX, filetype) and 1 or 0
  return filetype ~= "cfg-grammar" and #files("syntax/%s.{vim,lua}") + #files("parser/%s.*") > own
end

--- Returns nothing for a buffer that the plugin leaves alone.
---@param buffer integer
---@return cfg_lsp.Format?
function M.of(buffer)
  local filetype = vim.bo[buffer].filetype
  local format = M.BY_FILETYPE[filetype]
  local is_other_xml = filetype == "xml"
    and M.filetype_for(vim.api.nvim_buf_get_name(buffer)) ~= "xml"
  if not format or is_other_xml then
    return nil
  end
  return (vim.g.cfg_lsp_attach_beside ~= false or not M.has_other_owner(filetype)) and format or nil
end

return M
