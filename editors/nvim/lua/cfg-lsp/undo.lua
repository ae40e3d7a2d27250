--- Neovim undoes one buffer at a time, but half of a rename is a broken grammar. So the buffers
--- that one rename has changed are undone and redone together.
local server = require("cfg-lsp.server")

local M = {}

--- The numbers of one buffer's undo states, before a rename and after it.
---@class cfg-lsp.Change
---@field before integer
---@field after integer

---@class cfg-lsp.Step
---@field changes table<integer, cfg-lsp.Change?> The key is the buffer.
---@field is_undone boolean

--- The oldest comes first.
---@type cfg-lsp.Step[]
local steps = {}

local group = vim.api.nvim_create_augroup("cfg-lsp.undo", {})

---@param buffer integer
---@return integer
local function state_of(buffer)
  return vim.fn.undotree(buffer).seq_cur
end

---@param buffer integer
---@param command string
local function run_in(buffer, command)
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd(command)
  end)
end

--- Setting this option closes a buffer's undo block. A hidden buffer's would stay open otherwise.
---@param buffer integer
---@return integer
local function closed_state_of(buffer)
  run_in(buffer, "let &l:undolevels = &l:undolevels")
  return state_of(buffer)
end

--- Takes the other buffers where `leader` has gone.
---@param step cfg-lsp.Step
---@param leader integer
local function toggle(step, leader)
  step.is_undone = not step.is_undone
  for buffer, change in pairs(step.changes) do
    if change and buffer ~= leader then
      local from = step.is_undone and change.after or change.before
      local to = step.is_undone and change.before or change.after
      if state_of(buffer) == from then
        run_in(buffer, "silent undo " .. to)
      elseif state_of(buffer) ~= to then
        local name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer))
        server.notify(
          name .. " has changed since the rename, so it stays as it is.",
          vim.log.levels.WARN
        )
      end
    end
  end
end

---@param buffer integer Its text has just changed.
local function follow(buffer)
  -- The entries are the branch of the history that the buffer is on.
  local history = vim.fn.undotree(buffer)
  ---@type table<integer, boolean?>
  local is_applied = {}
  for _, entry in ipairs(history.entries) do
    is_applied[entry.seq] = entry.seq <= history.seq_cur
  end
  for index = #steps, 1, -1 do
    local step = steps[index]
    local change = step and step.changes[buffer]
    if step and change and not step.is_undone and is_applied[change.after] == false then
      toggle(step, buffer)
    end
  end
  for _, step in ipairs(steps) do
    local change = step.changes[buffer]
    if change and step.is_undone and is_applied[change.after] then
      toggle(step, buffer)
    end
  end
end

---@param buffer integer
local function watch(buffer)
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd("TextChanged", {
    group = group,
    buffer = buffer,
    callback = function()
      follow(buffer)
    end,
  })
  -- The numbers mean nothing once the buffer's history is gone.
  vim.api.nvim_create_autocmd("BufUnload", {
    group = group,
    buffer = buffer,
    callback = function()
      for _, step in ipairs(steps) do
        step.changes[buffer] = nil
      end
    end,
  })
end

--- Calls `apply`, and makes one step of what that does to the files of `edit`.
---@param edit lsp.WorkspaceEdit?
---@param apply fun()
function M.as_one_step(edit, apply)
  local documents = edit and edit.documentChanges or {} --[[@as lsp.TextDocumentEdit[] ]]
  local uris = vim.tbl_keys(edit and edit.changes or {})
  for _, document in ipairs(documents) do
    table.insert(uris, document.textDocument.uri)
  end
  if #uris < 2 then
    return apply()
  end
  ---@type table<integer, integer>
  local before = {}
  for _, uri in ipairs(uris) do
    local buffer = vim.uri_to_bufnr(uri)
    vim.fn.bufload(buffer)
    before[buffer] = closed_state_of(buffer)
  end
  apply()
  local changes = {}
  for buffer, state in pairs(before) do
    local after = closed_state_of(buffer)
    if after ~= state then
      changes[buffer] = { before = state, after = after }
      watch(buffer)
    end
  end
  table.insert(steps, { changes = changes, is_undone = false })
  server.notify(
    ("%d files have changed, and `:wall` saves them."):format(#uris),
    vim.log.levels.INFO
  )
end

return M
