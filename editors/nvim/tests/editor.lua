--- An editor is a second Neovim with the plugin on its runtime path, driven by keys.
---@class Editor
---@field channel integer
---@field home string
local Editor = {}
Editor.__index = Editor

Editor.PLUGIN = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
Editor.CHECKOUT = vim.fs.dirname(vim.fs.dirname(Editor.PLUGIN))
Editor.PICK_PREFERRED = [[vim.ui.select = function(items, _, choose)
  choose(vim.iter(items):find(function(item) return item.action.isPreferred end))
end]]

local PATIENCE_MS = tonumber(vim.env.PATIENCE_MS) or 60000

---@type Editor[]
local running = {}

---@param options? { init?: string, has_server?: boolean }
---@return Editor
function Editor.start(options)
  options = options or {}
  local home = vim.fn.tempname()
  vim.fn.mkdir(home .. "/bin", "p")
  if options.has_server ~= false then
    assert(vim.uv.fs_symlink(vim.env.CFG_LSP, home .. "/bin/cfg-lsp"))
  end
  local init = {
    ("vim.opt.runtimepath:append(%q)"):format(Editor.PLUGIN),
    "vim.g.notices = ''",
    "vim.notify = function(message) vim.g.notices = vim.g.notices .. message .. '\\n' end",
    -- Neovim itself tells of a deprecation only from the release after the one that made it.
    "vim.deprecate = function(name) vim.g.deprecated = name end",
    options.init,
  }
  vim.fn.writefile(vim.split(table.concat(init, "\n"), "\n"), home .. "/init.lua")
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE", "-u", "init.lua" }
  local path = home .. "/bin" .. (options.has_server == false and "" or ":" .. vim.env.PATH)
  local env = { PATH = path, XDG_DATA_HOME = home, XDG_STATE_HOME = home, TMPDIR = home }
  local channel = vim.fn.jobstart(command, { rpc = true, cwd = home, env = env })
  local editor = setmetatable({ channel = channel, home = home }, Editor)
  table.insert(running, editor)
  return editor
end

function Editor.stop_all()
  for _, editor in ipairs(running) do
    vim.fn.jobstop(editor.channel)
    vim.fn.jobwait({ editor.channel })
  end
  running = {}
end

---@param actual any
---@param expected any
---@param about? string
function Editor.same(actual, expected, about)
  if not vim.deep_equal(actual, expected) then
    error(("%s: expected %s, got %s"):format(about, vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---@param expression string It is in Lua.
---@return any
function Editor:get(expression, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", "return " .. expression, { ... })
end

---@param command string
function Editor:run(command)
  vim.rpcrequest(self.channel, "nvim_command", command)
end

---@param keys string
function Editor:type(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

--- Waits until `read` gives a text that holds `wanted`, or any other value that equals it.
---@param read fun(self: Editor): any
---@param wanted any
function Editor:await(read, wanted)
  local value
  local arrived = vim.wait(PATIENCE_MS, function()
    if vim.rpcrequest(self.channel, "nvim_get_mode").blocking then
      self:type("<CR>")
      return false
    end
    value = read(self)
    if type(wanted) == "string" then
      return value:find(wanted, 1, true) ~= nil
    end
    return vim.deep_equal(value, wanted)
  end, 20)
  local message = "waited for %s, but saw %s\n%s"
  assert(arrived, message:format(vim.inspect(wanted), vim.inspect(value), self:notices()))
  Editor.same(self:get("vim.v.errmsg"), "", "Neovim's last error")
  Editor.same(self:get("vim.g.deprecated or ''"), "", "a deprecated function")
end

---@param name string
---@param lines string[]
function Editor:open(name, lines)
  vim.fn.writefile(lines, vim.fs.joinpath(self.home, name))
  self:run("edit " .. vim.fn.fnameescape(name))
end

--- Starts an editor on a grammar, and waits for the server.
---@param lines string[]
---@param init? string
---@return Editor
function Editor.with_grammar(lines, init)
  local editor = Editor.start({ init = init })
  editor:open("a grammar.cfg", lines)
  editor:await(Editor.clients, 1)
  return editor
end

--- Renames the symbol at the start of the buffer.
---@param name string
function Editor:rename(name)
  self:type("<Esc>gg0<Cmd>lua vim.lsp.buf.rename('" .. name .. "')<CR>")
end

function Editor:buffers()
  return self:get("#vim.api.nvim_list_bufs()")
end

function Editor:lines()
  return self:get("vim.api.nvim_buf_get_lines(0, 0, -1, false)")
end

function Editor:text()
  return table.concat(self:lines(), "\n")
end

function Editor:filetype()
  return { self:get("vim.bo.filetype") }
end

function Editor:clients()
  return self:get("#vim.lsp.get_clients({ bufnr = 0 })")
end

function Editor:notices()
  return self:get("vim.g.notices")
end

function Editor:codes()
  return self:get([[vim.fn.sort(vim.tbl_map(function(diagnostic)
    return diagnostic.code
  end, vim.diagnostic.get(0)))]])
end

--- Returns the text in every window but the current one.
function Editor:other_windows()
  return self:get([[vim.iter(vim.api.nvim_list_wins()):map(function(window)
    if window ~= vim.api.nvim_get_current_win() then
      return vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    end
  end):flatten():join("\n")]])
end

--- Returns the text of the pane with that name, which is empty if no window shows it.
---@param name string
---@return fun(self: Editor): string
function Editor.pane(name)
  return function(self)
    local buffer = self:get("vim.fn.winbufnr(vim.fn.bufwinid(...))", "^cfg-lsp://" .. name .. "$")
    return table.concat(self:get("vim.fn.getbufline(..., 1, '$')", buffer), "\n")
  end
end

function Editor:windows()
  return self:get("#vim.api.nvim_list_wins()")
end

function Editor:virtual_text()
  -- Neovim 0.12 places a lens only when it draws the window.
  self:run("redraw")
  return self:get([[vim.iter(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
    :map(function(mark) return mark[4].virt_text or (mark[4].virt_lines or {})[1] end)
    :flatten()
    :map(function(chunk) return chunk[1] end)
    :join(" ")]])
end

return Editor
