local Editor = require("editor")

---@param directory string
---@return table<string, string[]>
local function files_in(directory)
  local files = {}
  for name in vim.fs.dir(directory) do
    files[name] = vim.fn.readfile(vim.fs.joinpath(directory, name))
  end
  return files
end

return {
  ["the queries are those of tree-sitter-cfg"] = function()
    local originals = files_in(Editor.CHECKOUT .. "/tree-sitter-cfg/queries")
    assert(originals["highlights.scm"])
    Editor.same(files_in(Editor.PLUGIN .. "/queries/cfg_grammar"), originals, "copy them again")
  end,

  ["the parser is built by one command, and colours grammars only"] = function()
    local editor = Editor.with_grammar({ "S -> 'a' # remark" })
    Editor.same(editor:get("vim.fn.synIDattr(vim.fn.synID(1, 12, 1), 'name')"), "cfgGrammarComment")
    editor:run("CfgBuildParser")
    editor:await(Editor.notices, "built")
    editor:get("vim.treesitter.get_parser():parse() and nil")
    Editor.same(editor:get("vim.treesitter.get_captures_at_pos(0, 0, 6)[1].capture"), "string")
    for _, query in ipairs({ "folds", "locals" }) do
      assert(editor:get("#vim.treesitter.query.get('cfg_grammar', ...).captures", query) > 0)
    end
    editor:open("other.cfg", { "size = 1" })
    Editor.same(editor:get("(pcall(vim.treesitter.start))"), false)
  end,

  ["the health check finds the server"] = function()
    local editor = Editor.start()
    editor:run("checkhealth cfg-lsp")
    editor:await(Editor.text, "OK cfg-lsp ")
  end,

  ["a missing server gets advice"] = function()
    local editor = Editor.start({ has_server = false })
    editor:open("a.cfg", { "S -> a" })
    editor:await(Editor.notices, "cargo install")
    editor:run("set filetype=cfg-grammar")
    editor:run("CfgParse a")
    editor:await(Editor.notices, ":checkhealth cfg-lsp")
    editor:run("checkhealth cfg-lsp")
    editor:await(Editor.text, "Cannot find the server")
  end,

  ["a server that fails gets advice, and takes no file"] = function()
    local editor = Editor.start({ init = [[vim.lsp.config("cfg_lsp", { cmd = { "false" } })]] })
    editor:open("a.cfg", { "S -> a" })
    editor:await(Editor.notices, ":checkhealth cfg-lsp")
    Editor.same(editor:filetype(), { "cfg" })
  end,

  ["the help page's tags are up to date"] = function()
    local editor = Editor.start()
    editor:open("cfg-lsp.txt", vim.fn.readfile(Editor.PLUGIN .. "/doc/cfg-lsp.txt"))
    editor:run("helptags .")
    local tags = vim.fn.readfile(editor.home .. "/tags")
    Editor.same(vim.fn.readfile(Editor.PLUGIN .. "/doc/tags"), tags, "run :helptags")
    editor:run("help :CfgTransform")
    Editor.same(editor:filetype(), { "help" })
  end,
}
