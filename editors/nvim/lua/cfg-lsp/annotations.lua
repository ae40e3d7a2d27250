--- This module turns on the code lens and the inlay hints, which Neovim shows only on request.
local M = {}

local RETRY_MS = 50

---@type table<integer, true?>
local postponed = {}

---@param client vim.lsp.Client
---@param buffer integer
---@return boolean
local function awaits_lens(client, buffer)
  for _, request in pairs(client.requests) do
    if request.method == "textDocument/codeLens" and request.bufnr == buffer then
      return true
    end
  end
  return false
end

--- Neovim drops a refresh while another is under way, so this waits for its turn.
---@param buffer integer
function M.refresh_lens(buffer)
  local client = require("cfg-lsp.server").client(buffer)
  if vim.g.cfg_lsp_annotations == false or not client or postponed[buffer] then
    return
  end
  if not awaits_lens(client, buffer) then
    vim.lsp.codelens.refresh({ bufnr = buffer })
    return
  end
  postponed[buffer] = true
  vim.defer_fn(function()
    postponed[buffer] = nil
    M.refresh_lens(buffer)
  end, RETRY_MS)
end

---@param buffer integer
function M.show(buffer)
  if vim.g.cfg_lsp_annotations == false then
    return
  end
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  M.refresh_lens(buffer)
  vim.api.nvim_create_autocmd("DiagnosticChanged", {
    group = vim.api.nvim_create_augroup("cfg-lsp.lens." .. buffer, {}),
    buffer = buffer,
    desc = "Keep the grammar's code lens up to date",
    callback = vim.schedule_wrap(function()
      M.refresh_lens(buffer)
    end),
  })
end

return M
