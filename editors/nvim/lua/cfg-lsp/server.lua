--- Requests to the language server. A failure is shown to the user.
local M = {}

M.NAME = "cfg_lsp"
M.HOW_TO_INSTALL = "Run `cargo install --locked --path server` in the cfg-lsp checkout, "
  .. "or name the binary: see `:help cfg-lsp-settings`."

---@param message string
---@param level? integer An error, unless given.
function M.notify(message, level)
  vim.notify("cfg-lsp: " .. message, level or vim.log.levels.ERROR)
end

--- Nothing where the user starts the server with a function.
---@return string?
function M.program()
  ---@diagnostic disable-next-line: undefined-field
  local command = (vim.lsp.config[M.NAME] or {}).cmd
  return type(command) == "table" and command[1] or nil
end

--- Neovim itself only writes this to its log.
function M.warn_if_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    local message = ("cfg-lsp: cannot find the server `%s`. %s"):format(program, M.HOW_TO_INSTALL)
    vim.schedule(function()
      vim.notify_once(message, vim.log.levels.WARN)
    end)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = M.NAME })[1]
end

---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: any, client: vim.lsp.Client)
---@param on_error? fun(message: string)
function M.request(buffer, method, params, on_result, on_error)
  local fail = on_error or M.notify
  local client = M.client(buffer)
  if not client then
    fail("the server is not running for this buffer. See `:checkhealth cfg-lsp`.")
    return
  end
  client:request(method, params, function(failure, result)
    if failure then
      fail(failure.message)
    else
      on_result(result, client)
    end
  end, buffer)
end

--- Runs one of the server's commands on the buffer.
---@param buffer integer
---@param command string
---@param argument table<string, string?>
---@param on_result fun(result: any)
---@param on_error? fun(message: string)
function M.execute(buffer, command, argument, on_result, on_error)
  local arguments = { vim.tbl_extend("error", argument, { uri = vim.uri_from_bufnr(buffer) }) }
  local params = { command = command, arguments = arguments }
  M.request(buffer, "workspace/executeCommand", params, on_result, on_error)
end

return M
