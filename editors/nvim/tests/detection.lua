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

return {
  ["grammars are taken, as by the server"] = function()
    local editor = Editor.start()
    for _, path in ipairs(fixtures("grammars")) do
      Editor.same(filetype_of(editor, path), { "cfg-grammar" }, path)
      Editor.same(server_refuses(path), false, path)
    end
  end,

  ["other files stay as they were, and the server agrees"] = function()
    local editor, plain = Editor.start(), Editor.start({ init = "vim.g.loaded_cfg_lsp = true" })
    for _, path in ipairs(fixtures("others")) do
      Editor.same(filetype_of(editor, path), filetype_of(plain, path), path)
      Editor.same(server_refuses(path), true, path)
    end
    Editor.same(editor:get("#vim.lsp.get_clients({ _uninitialized = true })"), 0, "servers")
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
    editor:await(Editor.virtual_text, "spaced")
    editor:type("less<Esc>")
    editor:await(Editor.filetype, { "cfg" })
    editor:await(Editor.clients, 0)
    editor:await(Editor.codes, {})
    Editor.same(editor:get("vim.fn.exists(':CfgParse')"), 0)
  end,

  ["a file type that the user chose stays"] = function()
    local editor = Editor.with_grammar({ "S -> a" })
    editor:run("set filetype=cfg")
    editor:type("A | b<Esc>")
    editor:await(Editor.text, "| b")
    Editor.same(editor:filetype(), { "cfg" })
  end,
}
