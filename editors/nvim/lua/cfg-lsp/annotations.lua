--- This module turns on the code lens and the inlay hints, which Neovim shows only on request.
local server = require("cfg-lsp.server")

local M = {}

local RETRY_MS = 50

--- Its functions differ between Neovim 0.11 and 0.12, and only the later one has `enable`.
---@type any
local codelens = vim.lsp.codelens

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

---@param lens lsp.CodeLens
---@param buffer integer
---@return boolean
local function is_drawn(lens, buffer)
  local options = { type = "virt_lines", details = true }
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, options)) do
    local details = mark[4] --[[@as { virt_lines: string[][][] }]]
    for _, chunk in ipairs(details.virt_lines[1] or {}) do
      if lens.command and chunk[1] == lens.command.title then
        return true
      end
    end
  end
  return false
end

--- Neovim 0.12 draws a lens once for each version of the text, but a search that ends changes the
--- lens alone. Turning it off and on draws it again, and flickers, so that is done only if needed.
---@param buffer integer
local function redraw_lens_if_changed(buffer)
  local filter = { bufnr = buffer }
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  server.request(buffer, "textDocument/codeLens", params, function(lenses)
    local lens = lenses and server.client(buffer) and codelens.is_enabled(filter) and lenses[1]
    if lens and not is_drawn(lens, buffer) then
      codelens.enable(false, filter)
      codelens.enable(true, filter)
    end
  end, function() end)
end

---@param buffer integer
function M.refresh_lens(buffer)
  local client = server.client(buffer)
  if vim.g.cfg_lsp_annotations == false or not client or postponed[buffer] then
    return
  end
  if codelens.enable then
    redraw_lens_if_changed(buffer)
    return
  end
  if not awaits_lens(client, buffer) then
    codelens.refresh({ bufnr = buffer })
    return
  end
  -- Neovim 0.11 drops a refresh while another is under way, so this waits for its turn.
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
  if codelens.enable then
    codelens.enable(true, { bufnr = buffer })
    return
  end
  -- Neovim 0.11 does not follow edits by itself.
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
