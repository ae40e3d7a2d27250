--- The server colours the symbols of a grammar, unless its file type has another owner.
local filetypes = require("cfg-lsp.filetypes")

local M = {}

local LINKS = {
  ["@lsp.mod.nullable"] = "@markup.italic",
  ["@lsp.mod.useless"] = "DiagnosticUnnecessary",
  ["@lsp.mod.undefined"] = "DiagnosticError",
  ["@lsp.type.type"] = "Function",
  ["@lsp.type.keyword"] = "@constant.builtin",
}
local FENCES = { "cfg=cfg-grammar", "cfg-grammar", "bnf", "ebnf", "gbnf", "lark" }

---@type table<vim.lsp.Client, true?>
local yielding = setmetatable({}, { __mode = "k" })

--- Neovim names the groups after the file type. Linking them lets a user restyle all at once.
function M.define_groups()
  for group, link in pairs(LINKS) do
    vim.api.nvim_set_hl(0, group .. ".cfg-grammar", { link = link, default = true })
  end
  for _, group in ipairs({ "@lsp.type.string", unpack(vim.tbl_keys(LINKS)) }) do
    for _, filetype in ipairs(filetypes.OWN_SYNTAX) do
      local definition = { link = group .. ".cfg-grammar", default = true }
      vim.api.nvim_set_hl(0, ("%s.%s"):format(group, filetype), definition)
    end
  end
end

--- Tells Markdown's syntax file of the languages that the user has not listed.
function M.add_fences()
  local function name_of(entry)
    return entry:match("^[^=]*")
  end
  local listed = vim.g.markdown_fenced_languages or {}
  local names = vim.tbl_map(name_of, listed)
  for _, entry in ipairs(FENCES) do
    if not vim.list_contains(names, name_of(entry)) then
      table.insert(listed, entry)
    end
  end
  vim.g.markdown_fenced_languages = listed
end

--- Neovim 0.12 can turn semantic tokens off only for all of a buffer's servers, or for all of a
--- server's buffers. So the requests are held back instead.
---@param client vim.lsp.Client
local function hold_back_tokens(client)
  ---@type function
  local request = client.request
  ---@diagnostic disable-next-line: duplicate-set-field
  function client:request(method, params, handler, buffer)
    local is_for_tokens = vim.startswith(method, "textDocument/semanticTokens")
    if is_for_tokens and vim.b[buffer or 0].cfg_lsp_has_other_owner then
      return false
    end
    return request(self, method, params, handler, buffer)
  end
end

---@param client vim.lsp.Client
---@param buffer integer It has just been attached.
function M.yield_to_owner(client, buffer)
  vim.b[buffer].cfg_lsp_has_other_owner = filetypes.has_other_owner(vim.bo[buffer].filetype)
  if not yielding[client] then
    yielding[client] = true
    hold_back_tokens(client)
  end
end

return M
