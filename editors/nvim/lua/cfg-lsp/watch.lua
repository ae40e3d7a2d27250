--- A grammar may import others from its folder, so the server must hear when those change on disk.
--- On Linux, Neovim watches no files for a server.
local catalogue = require("cfg-lsp.catalogue")
local server = require("cfg-lsp.server")

local M = {}

--- Neovim 0.11 ships no types for libuv.
---@type any
local uv = vim.uv

local CHANGED, DELETED = 2, 3
--- Saving a file takes several steps, between which it may be missing.
local PAUSE_MS = 50

---@type table<string, { close: fun(self) }?>
local watchers = {}
---@type table<string, true?>
local pending = {}

---@param buffer integer
---@return string
local function folder_of(buffer)
  return vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
end

---@param path string
local function announce(path)
  pending[path] = nil
  local type = uv.fs_stat(path) and CHANGED or DELETED
  local changes = { { uri = vim.uri_from_fname(path), type = type } }
  for _, client in ipairs(vim.lsp.get_clients({ name = server.NAME })) do
    if catalogue.format_of_path(client, path) then
      client:notify("workspace/didChangeWatchedFiles", { changes = changes })
    end
  end
end

---@param buffer integer It has just been attached.
function M.start(buffer)
  local folder = folder_of(buffer)
  local watcher = not watchers[folder] and uv.new_fs_event()
  if not watcher then
    return
  end
  local has_started = watcher:start(folder, {}, function(_, name)
    local path = vim.fs.joinpath(folder, name or "")
    if not pending[path] then
      pending[path] = true
      vim.defer_fn(function()
        announce(path)
      end, PAUSE_MS)
    end
  end)
  if has_started then
    watchers[folder] = watcher
  else
    watcher:close()
  end
end

--- Stops watching the folders in which no grammar is open any more.
function M.prune()
  local wanted = vim.tbl_map(folder_of, vim.tbl_filter(server.client, vim.api.nvim_list_bufs()))
  for folder, watcher in pairs(watchers) do
    if watcher and not vim.list_contains(wanted, folder) then
      watcher:close()
      watchers[folder] = nil
    end
  end
end

return M
