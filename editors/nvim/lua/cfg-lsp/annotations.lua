--- This module turns on the code lens and the inlay hints, which Neovim shows only on request.
local M = {}

---@param buffer integer
function M.refresh_lens(buffer)
  if vim.g.cfg_lsp_annotations ~= false and require("cfg-lsp.server").client(buffer) then
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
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
