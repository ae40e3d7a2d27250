local Editor = require("editor")

---@param folder string
---@return string[]
local function fixtures(folder)
  local paths = vim.fn.glob(Editor.CHECKOUT .. "/editors/fixtures/" .. folder .. "/*", true, true)
  assert(#paths > 0, "no fixtures in " .. folder)
  return paths
end

---@param editor Editor
---@param path string
local function filetype_of(editor, path)
  editor:run("edit " .. vim.fn.fnameescape(path))
  return editor:filetype()
end

---@param path string
local function server_refuses(path)
  local checked =
    vim.system({ vim.env.CFG_LSP, "check", "--fast", "--format", "json", path }):wait()
  return vim.iter(vim.json.decode(checked.stdout)):any(function(diagnostic)
    return diagnostic.code == "not-a-grammar"
  end)
end

--- This server notes each of its runs in the file `runs`.
local NOTING_SERVER = [[vim.fn.writefile({}, "runs")
local script = 'echo "$1" >>runs; exec cfg-lsp "$@"'
vim.lsp.config("cfg_lsp", { cmd = { "sh", "-c", script, "sh", "--stdio" } })]]

---@param editor Editor
---@return integer
local function checks(editor)
  return editor:get("vim.fn.count(vim.fn.readfile('runs'), 'check')")
end

return {
  ["grammars are taken, as by the server"] = function()
    local editor = Editor.start()
    for _, path in ipairs(fixtures("grammars")) do
      Editor.same(server_refuses(path), false, path)
      editor:run("edit " .. vim.fn.fnameescape(path))
      editor:await(Editor.filetype, { "cfg-grammar" })
    end
  end,

  ["other files stay as they were, and plain settings do not even run the server"] = function()
    local editor = Editor.start({ init = NOTING_SERVER })
    local plain = Editor.start({ init = "vim.g.loaded_cfg_lsp = true" })
    for _, folder in ipairs({ "settings", "others" }) do
      for _, path in ipairs(fixtures(folder)) do
        local before = checks(editor)
        Editor.same(filetype_of(editor, path), filetype_of(plain, path), path)
        Editor.same(checks(editor) > before, folder == "others", path)
        Editor.same(server_refuses(path), true, path)
      end
    end
    editor:open("binary.cfg", { "S -> a\n\n\n\1\2" })
    Editor.same(editor:filetype(), { "cfg" })
    Editor.same(editor:get("#vim.lsp.get_clients({ _uninitialized = true })"), 0, "servers")
    Editor.same({ editor:get("#vim.diagnostic.get()"), editor:notices() }, { 0, "" })
  end,

  ["whatever may be a grammar is put to the server, which decides"] = function()
    local editor = Editor.start({ init = NOTING_SERVER })
    for _, path in ipairs(fixtures("borderline")) do
      local before = checks(editor)
      editor:run("edit " .. vim.fn.fnameescape(path))
      editor:await(Editor.filetype, { server_refuses(path) and "cfg" or "cfg-grammar" })
      assert(checks(editor) > before, path)
    end
  end,

  ["a server that answers late still has its say"] = function()
    local slow = [[{ "sh", "-c", 'sleep 1.5; exec cfg-lsp "$@"', "sh" }]]
    local editor = Editor.start({ init = ("vim.lsp.config('cfg_lsp', { cmd = %s })"):format(slow) })
    editor:open("late.cfg", { "S -> S a | b" })
    editor:await(Editor.codes, { "left-recursion" })
  end,

  ["a modeline has the last word"] = function()
    local editor = Editor.start({ init = "vim.o.modeline = true" })
    editor:open("mine.cfg", { "S -> a", "# vim: filetype=text" })
    editor:run("split")
    editor:open("other.cfg", { "S -> a" })
    editor:await(Editor.clients, 1)
    editor:run("quit")
    Editor.same({ editor:filetype(), editor:clients() }, { { "text" }, 0 })
  end,

  ["a name alone is no grammar"] = function()
    Editor.same(Editor.start():get("vim.filetype.match({ filename = 'setup.cfg' })"), "dosini")
  end,

  ["a new file is taken once it holds a rule"] = function()
    local editor = Editor.start()
    editor:run("edit new.cfg")
    Editor.same(editor:filetype(), { "cfg" })
    editor:type("iS -> S a | b<Esc>")
    editor:await(Editor.codes, { "left-recursion" })
    Editor.same(editor:get("vim.bo.commentstring"), "# %s")
  end,

  ["a setting that looked like a rule when half typed is given back"] = function()
    local editor = Editor.start()
    editor:run("edit new.cfg")
    editor:type("iname = name")
    editor:await(Editor.clients, 1)
    editor:type("less<Esc>")
    editor:await(Editor.filetype, { "cfg" })
    editor:await(Editor.clients, 0)
    editor:await(Editor.codes, {})
    Editor.same(editor:get("vim.fn.exists(':CfgParse')"), 0)

    editor:type("ccSum -")
    editor:await(Editor.text, "Sum -")
    editor:type("> Sum a | b<Esc>")
    editor:await(Editor.codes, { "left-recursion" })
    editor:type("I  <Esc>A | Missing<Esc>")
    editor:await(Editor.codes, { "left-recursion", "undefined" })
    editor:run("write")
    for _, reload in ipairs({ "checktime", "edit" }) do
      vim.fn.writefile({ ("S -> %s | %s"):format(reload, reload) }, editor.home .. "/new.cfg")
      editor:run(reload)
      editor:await(Editor.codes, { "duplicate" })
      editor:type("0f|D:write<CR>")
      editor:await(Editor.codes, {})
    end
  end,

  ["a file type that the user chose stays"] = function()
    local editor = Editor.with_grammar({ "S -> a" })
    editor:run("set filetype=cfg")
    editor:type("A | b<Esc>")
    editor:await(Editor.text, "| b")
    Editor.same(editor:filetype(), { "cfg" })
  end,
}
