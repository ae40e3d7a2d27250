--- Neovim 0.11 stops tracking a buffer that is edited while it has no server, and does not resume
--- when a server is attached again. The server would then edit by a stale text, so this steps in.
local M = {}

local LINE_ENDS = { unix = "\n", dos = "\r\n", mac = "\r" }

---@param client vim.lsp.Client
---@param buffer integer
function M.send_whole_text(client, buffer)
  local line_end = LINE_ENDS[vim.bo[buffer].fileformat]
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), line_end)
  client:notify("textDocument/didChange", {
    textDocument = {
      uri = vim.uri_from_bufnr(buffer),
      version = vim.lsp.util.buf_versions[buffer],
    },
    contentChanges = { { text = vim.bo[buffer].eol and text .. line_end or text } },
  })
end

--- Neovim's own callbacks run first, so these find nothing to do while it tracks the buffer.
---@param client vim.lsp.Client
---@param buffer integer It has just been attached.
function M.watch(client, buffer)
  local function is_attached()
    return vim.lsp.buf_is_attached(buffer, client.id)
  end
  ---@param version integer
  local function catch_up(version)
    if is_attached() and vim.lsp.util.buf_versions[buffer] ~= version then
      vim.lsp.util.buf_versions[buffer] = version
      M.send_whole_text(client, buffer)
    end
  end
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, tick)
      catch_up(tick)
      return not is_attached() or nil
    end,
    on_reload = function()
      catch_up(vim.api.nvim_buf_get_changedtick(buffer))
    end,
    on_detach = function()
      if is_attached() then
        vim.lsp.buf_detach_client(buffer, client.id)
      end
    end,
  })
end

return M
