--- This module runs `:CfgTransform`.
local server = require("cfg-lsp.server")

local M = {}

local KIND = "refactor.rewrite"
local REFUSED = -32803
local COMPLETION_TIMEOUT_MS = 2000

--- Asks for the whole file's transformations, and those of the rule under the cursor.
---@param buffer integer
---@return lsp.CodeActionParams
local function listing(buffer)
  local start = { line = vim.fn.line(".") - 1, character = 0 }
  return {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    range = { start = start, ["end"] = start },
    context = { diagnostics = {}, only = { KIND } },
  }
end

---@param action lsp.CodeAction
---@return string
local function name_of(action)
  return (action.kind or ""):sub(#KIND + 2)
end

---@param action lsp.CodeAction
---@return string
local function describe(action)
  return action.disabled and ("%s (refused: %s)"):format(action.title, action.disabled.reason)
    or action.title
end

---@param buffer integer
---@param action lsp.CodeAction
local function apply(buffer, action)
  if action.disabled then
    server.notify(describe(action), vim.log.levels.WARN)
    return
  end
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  server.request(buffer, "codeAction/resolve", action, function(resolved, client)
    if
      not vim.api.nvim_buf_is_loaded(buffer) or vim.api.nvim_buf_get_changedtick(buffer) ~= tick
    then
      server.notify("the grammar changed meanwhile, so it was not transformed", vim.log.levels.WARN)
      return
    end
    vim.lsp.util.apply_workspace_edit(resolved.edit, server.encoding(client))
  end, function(message, code)
    -- The server has shown a refusal as a message already.
    if code ~= REFUSED then
      server.notify(message)
    end
  end)
end

---@param buffer integer
---@param name? string It is asked for if absent.
function M.run(buffer, name)
  server.request(buffer, "textDocument/codeAction", listing(buffer), function(actions)
    if vim.tbl_isempty(actions or {}) then
      server.notify("no transformation would change this file", vim.log.levels.INFO)
      return
    end
    if not name then
      vim.ui.select(actions, { prompt = "Transformation", format_item = describe }, function(action)
        if action then
          apply(buffer, action)
        end
      end)
      return
    end
    for _, action in ipairs(actions) do
      if name_of(action) == name then
        apply(buffer, action)
        return
      end
    end
    local offered = table.concat(vim.tbl_map(name_of, actions), ", ")
    local message = "`%s` is not among the transformations that would change this file: %s"
    server.notify(message:format(name, offered), vim.log.levels.WARN)
  end)
end

---@param buffer integer
---@param typed string
---@return string[]
function M.complete(buffer, typed)
  local client = server.client(buffer)
  local response = client
    and client:request_sync(
      "textDocument/codeAction",
      listing(buffer),
      COMPLETION_TIMEOUT_MS,
      buffer
    )
  return vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, vim.tbl_map(name_of, response and response.result or {}))
end

return M
