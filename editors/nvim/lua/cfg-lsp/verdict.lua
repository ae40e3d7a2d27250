--- The server decides whether a buffer holds a grammar. It is run as a command for that, so a
--- settings file leaves no process behind.
local filter = require("cfg-lsp.filter")
local server = require("cfg-lsp.server")

local M = {}

---@alias cfg_lsp.Verdict "grammar"|"other"|"unknown"

local CHECK = { "check", "--format", "json", "--fast", "-" }
local UNREADABLE_STATUS = 2
local TIMEOUT_MS = 30000
local MOST_LINES = 2000
local MOST_BYTES = 500000

--- Returns the whole lines at the start of the buffer.
---@param buffer integer
---@return string[]
local function sample(buffer)
  local lines, bytes = {}, 0
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, MOST_LINES, false)) do
    if bytes > MOST_BYTES then
      break
    end
    table.insert(lines, line)
    bytes = bytes + #line
  end
  return lines
end

---@param checked vim.SystemCompleted
---@return cfg_lsp.Verdict
local function read(checked)
  local is_json, diagnostics = pcall(vim.json.decode, checked.stdout or "")
  if not is_json or type(diagnostics) ~= "table" then
    server.warn_once("the server could not check a file. See `:checkhealth cfg-lsp`.")
    return "unknown"
  end
  for _, diagnostic in ipairs(diagnostics) do
    if diagnostic.code == "not-a-grammar" then
      return "other"
    end
  end
  return checked.code == UNREADABLE_STATUS and "other" or "grammar"
end

--- The verdict is unknown for a blank buffer, and if the server cannot be run.
---@param buffer integer
---@param on_verdict fun(verdict: cfg_lsp.Verdict) It may be called at once, or in a fast event.
function M.ask(buffer, on_verdict)
  local lines = sample(buffer)
  local text = table.concat(lines, "\n") .. "\n"
  if not text:find("%S") then
    on_verdict("unknown")
  elseif filter.is_plainly_settings(lines) then
    on_verdict("other")
  else
    local has_started = server.run(CHECK, { stdin = text, timeout = TIMEOUT_MS }, function(checked)
      on_verdict(read(checked))
    end)
    if not has_started then
      on_verdict("unknown")
    end
  end
end

return M
