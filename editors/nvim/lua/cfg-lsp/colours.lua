--- The server colours the symbols of a grammar, unless its file type has another owner.
local formats = require("cfg-lsp.formats")

local M = {}

local LINKS = {
  ["@lsp.mod.nullable"] = "@markup.italic",
  ["@lsp.mod.useless"] = "DiagnosticUnnecessary",
  ["@lsp.mod.undefined"] = "DiagnosticError",
  ["@lsp.type.type"] = "Function",
  ["@lsp.type.keyword"] = "@constant.builtin",
}
local FENCES = { "cfg=cfg-grammar", "cfg-grammar", "bnf", "ebnf", "gbnf", "lark" }

--- Neovim names the groups after the file type. Linking them lets a user restyle all at once.
function M.define_groups()
  for group, link in pairs(LINKS) do
    vim.api.nvim_set_hl(0, group .. ".cfg-grammar", { link = link, default = true })
  end
  for _, group in ipairs({ "@lsp.type.string", unpack(vim.tbl_keys(LINKS)) }) do
    for _, filetype in ipairs(formats.OWN_SYNTAX) do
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

---@param client vim.lsp.Client
---@param buffer integer It has just been attached.
function M.yield_to_owner(client, buffer)
  if formats.has_other_owner(vim.bo[buffer].filetype) then
    -- Neovim starts the semantic tokens in a callback that it has yet to schedule.
    vim.schedule(vim.schedule_wrap(function()
      vim.lsp.semantic_tokens.stop(buffer, client.id)
    end))
  end
end

return M
