--- A pane is a read-only window for the server's answers. Each name has one, and `q` closes it.
local M = {}

---@type table<string, integer>
local buffers = {}

---@param name string
---@return integer
function M.create(name)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, "cfg-lsp://" .. name)
  vim.bo[buffer].bufhidden = "wipe"
  -- The text quotes the user's grammar, which must not set options.
  vim.bo[buffer].modeline = false
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, desc = "Close" })
  return buffer
end

---@param buffer integer
---@param text string
function M.fill(buffer, text)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
  vim.bo[buffer].modifiable = false
end

--- Leaves the cursor where it is.
---@param name string
---@param side "right"|"below"
---@param beside? integer This window is split, or else the current one.
---@return integer buffer
---@return integer window
function M.open(name, side, beside)
  local buffer = buffers[name]
  if not (buffer and vim.api.nvim_buf_is_valid(buffer)) then
    buffer = M.create(name)
    vim.bo[buffer].modifiable = false
    buffers[name] = buffer
  end
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(buffer, false, { split = side, win = beside, style = "minimal" })
    vim.wo[window][0].linebreak = true
  end
  return buffer, window
end

---@param name string
---@param text string
---@param side "right"|"below"
---@return integer buffer
---@return integer window
function M.show(name, text, side)
  local buffer, window = M.open(name, side)
  M.fill(buffer, text)
  return buffer, window
end

return M
