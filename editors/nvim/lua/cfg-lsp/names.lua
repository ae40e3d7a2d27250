--- Neovim and the server know a buffer by its name alone. An edit for a buffer with no name would
--- go to a stray one, and a buffer whose name changes has to be opened anew.
local formats = require("cfg-lsp.formats")
local server = require("cfg-lsp.server")

local M = {}

---@param buffer integer
---@return boolean
local function is_grammar(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return false
  end
  local filetype, filetypes = vim.bo[buffer].filetype, server.config().filetypes
  local is_declined = formats.BY_FILETYPE[filetype] and not formats.of(buffer)
  return not is_declined and (not filetypes or vim.list_contains(filetypes, filetype))
end

--- Calls `start` unless the buffer has no name.
---@param buffer integer
---@param start fun()
function M.start_if_named(buffer, start)
  -- A modeline may yet change the file type.
  vim.schedule(function()
    if not is_grammar(buffer) then
      return
    end
    if vim.api.nvim_buf_get_name(buffer) == "" then
      vim.b[buffer].cfg_lsp_awaits_name = true
      server.notify(server.NEEDS_A_NAME, vim.log.levels.WARN)
    else
      start()
    end
  end)
end

---@param buffer integer
function M.before_change(buffer)
  local client = server.client(buffer)
  if client then
    vim.lsp.buf_detach_client(buffer, client.id)
    vim.b[buffer].cfg_lsp_awaits_name = true
  end
end

---@param buffer integer
function M.after_change(buffer)
  if vim.b[buffer].cfg_lsp_awaits_name and vim.api.nvim_buf_get_name(buffer) ~= "" then
    vim.b[buffer].cfg_lsp_awaits_name = nil
    -- Setting the file type again is what makes Neovim attach its servers.
    vim.bo[buffer].filetype = vim.bo[buffer].filetype
  end
end

return M
