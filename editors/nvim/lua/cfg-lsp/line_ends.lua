--- In a file with both LF and CRLF, Neovim keeps each CR as a character of its line, shown as `^M`.
--- To the protocol a CR ends a line, so the two would disagree on positions, and edits would land
--- in the wrong place. The server is therefore sent a space for each such CR.
local M = {}

---@type table<vim.lsp.Client, true?>
local guarded = setmetatable({}, { __mode = "k" })

---@param text string
---@param uri string
---@return string
local function without_stray_returns(text, uri)
  if not text:find("\r", 1, true) then
    return text
  end
  local format = vim.bo[vim.uri_to_bufnr(uri)].fileformat
  if format == "mac" then
    return text
  end
  return (
    text:gsub("\r(\n?)", function(line_feed)
      return (format == "dos" and line_feed ~= "") and "\r\n" or " " .. line_feed
    end)
  )
end

---@param client vim.lsp.Client
local function guard_notifications(client)
  local notify = client.rpc.notify
  ---@param method string
  ---@param params any
  client.rpc.notify = function(method, params)
    if method == "textDocument/didOpen" or method == "textDocument/didChange" then
      -- Neovim hands the same changes to the buffer's other servers.
      params = vim.deepcopy(params)
      for _, part in ipairs(params.contentChanges or { params.textDocument }) do
        part.text = without_stray_returns(part.text, params.textDocument.uri)
      end
    end
    return notify(method, params)
  end
end

---@param client vim.lsp.Client
---@param buffer integer It has just been attached.
function M.guard(client, buffer)
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
  if text:find("\r[^\r\n]") then
    local message = "a CR (^M) within a line is read as a space. "
      .. "If CR ends this file's lines, run `:edit ++fileformat=mac`."
    require("cfg-lsp.server").notify(message, vim.log.levels.WARN)
  end
  if guarded[client] then
    return
  end
  guarded[client] = true
  guard_notifications(client)
  -- A client's first buffer is sent before the guard stands.
  if text:find("\r", 1, true) then
    require("cfg-lsp.sync").send_whole_text(client, buffer)
  end
end

return M
