--- This module runs the server and sends it requests. A failure is shown to the user.
local M = {}

M.NAME = "cfg_lsp"
M.HOW_TO_INSTALL = "Run `cargo install --locked --path server` in the cfg-lsp checkout, "
  .. "or name the binary: see `:help cfg-lsp-settings`."
M.NEEDS_A_NAME = "the server cannot work on a buffer with no name. "
  .. "Save it, or name it with `:file NAME`."

---@param message string
---@param level? integer The default is an error.
function M.notify(message, level)
  vim.notify("cfg-lsp: " .. message, level or vim.log.levels.ERROR)
end

--- This may be called in a fast event.
---@param message string
function M.warn_once(message)
  vim.schedule(function()
    vim.notify_once("cfg-lsp: " .. message, vim.log.levels.WARN)
  end)
end

---@return vim.lsp.Config
function M.config()
  ---@diagnostic disable-next-line: undefined-field
  return vim.lsp.config[M.NAME] or {}
end

--- Returns nothing where the user starts the server with a function.
---@return string?
function M.program()
  local command = M.config().cmd
  return type(command) == "table" and command[1] or nil
end

---@param program string
local function warn_of_missing(program)
  M.warn_once(("cannot find the server `%s`. %s"):format(program, M.HOW_TO_INSTALL))
end

--- Neovim itself only writes this to its log.
function M.warn_if_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    warn_of_missing(program)
  end
end

--- Runs the server as a command. Where the user starts it with a function, that is `cfg-lsp`.
---@param arguments string[]
---@param options vim.SystemOpts
---@param on_exit fun(completed: vim.SystemCompleted) It is called in a fast event.
---@return boolean has_started
function M.run(arguments, options, on_exit)
  local config = M.config()
  local command = vim.tbl_filter(function(word)
    return word ~= "--stdio"
  end, type(config.cmd) == "table" and config.cmd or { "cfg-lsp" })
  vim.list_extend(command, arguments)
  options = vim.tbl_extend("keep", options, { cwd = config.cmd_cwd, env = config.cmd_env })
  local has_started = pcall(vim.system, command, options, on_exit)
  if not has_started then
    warn_of_missing(command[1] or "")
  end
  return has_started
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = M.NAME })[1]
end

---@param client vim.lsp.Client
---@return "utf-8"|"utf-16"|"utf-32"
function M.encoding(client)
  return client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]]
end

--- Says why the server cannot be asked about the buffer, if it cannot.
---@param buffer integer
---@return string?
function M.obstacle(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return "there is no grammar, since it has been closed."
  elseif vim.api.nvim_buf_get_name(buffer) == "" then
    return M.NEEDS_A_NAME
  elseif M.client(buffer) then
    return nil
  elseif not require("cfg-lsp.filetypes").is_grammar(buffer) then
    return "there is no grammar, since the buffer does not read as one."
  end
  return "the server is not running for this buffer. See `:checkhealth cfg-lsp`."
end

--- Returns nothing for a closed buffer, about which no request is sent.
---@param buffer integer
---@return string?
local function uri_of(buffer)
  return vim.api.nvim_buf_is_valid(buffer) and vim.uri_from_bufnr(buffer) or nil
end

--- Neovim 0.11 leaves out a field that is `null`, and 0.12 gives it the value `vim.NIL`.
---@param value any
---@return any
local function without_nulls(value)
  if value == vim.NIL then
    return nil
  elseif type(value) == "table" then
    for key, field in pairs(value) do
      value[key] = without_nulls(field)
    end
  end
  return value
end

---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: any, client: vim.lsp.Client)
---@param on_error? fun(message: string, code: integer?)
function M.request(buffer, method, params, on_result, on_error)
  ---@type fun(message: string, code: integer?)
  local fail = on_error or function(message)
    M.notify(message)
  end
  local obstacle = M.obstacle(buffer)
  if obstacle then
    fail(obstacle)
    return
  end
  local client = assert(M.client(buffer))
  client:request(method, params, function(failure, result)
    if failure then
      fail(failure.message, failure.code)
    else
      on_result(without_nulls(result), client)
    end
  end, buffer)
end

--- Runs one of the server's commands on the buffer.
---@param buffer integer
---@param command string
---@param argument table<string, any>
---@param on_result fun(result: any, client: vim.lsp.Client)
---@param on_error? fun(message: string)
function M.execute(buffer, command, argument, on_result, on_error)
  local arguments = { vim.tbl_extend("error", argument, { uri = uri_of(buffer) }) }
  local params = { command = command, arguments = arguments }
  M.request(buffer, "workspace/executeCommand", params, on_result, on_error)
end

---@param buffer integer
---@param on_symbols fun(symbols: lsp.DocumentSymbol[])
---@param on_error fun(message: string)
function M.symbols(buffer, on_symbols, on_error)
  local params = { textDocument = { uri = uri_of(buffer) } }
  M.request(buffer, "textDocument/documentSymbol", params, function(symbols)
    on_symbols(symbols or {})
  end, on_error)
end

return M
