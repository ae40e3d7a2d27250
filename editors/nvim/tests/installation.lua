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

--- Returns the last capture that has a colour, which is the one that shows.
---@param editor Editor
---@return string
local function capture_at(editor, row, column)
  editor:run("lua vim.treesitter.get_parser():parse(true)")
  local captures = editor:get("vim.treesitter.get_captures_at_pos(0, ...)", row, column)
  return vim.iter(captures):rfind(function(it)
    return not vim.startswith(it.capture, "_")
  end).capture
end

return {
  ["the queries are those of tree-sitter-cfg"] = function()
    local originals = files_in(Editor.CHECKOUT .. "/tree-sitter-cfg/queries")
    assert(originals["highlights.scm"])
    Editor.same(files_in(Editor.PLUGIN .. "/queries/cfg_grammar"), originals, "copy them again")
  end,

  ["the parser is built by one command, and colours grammars only"] = function()
    local editor = Editor.with_grammar({ "S -> 'a' # remark", "%left 'a'", "S -> S % S %prec 'a'" })
    Editor.same(editor:get("vim.fn.synIDattr(vim.fn.synID(1, 12, 1), 'name')"), "cfgGrammarComment")
    editor:run("CfgBuildParser")
    editor:await(Editor.notices, "built")
    Editor.same(capture_at(editor, 0, 6), "string")
    Editor.same(capture_at(editor, 1, 2), "keyword.directive")
    Editor.same(capture_at(editor, 2, 7), "punctuation.special")
    Editor.same(capture_at(editor, 2, 11), "keyword.directive")
    for _, query in ipairs({ "folds", "locals" }) do
      assert(editor:get("#vim.treesitter.query.get('cfg_grammar', ...).captures", query) > 0)
    end
    editor:open("other.cfg", { "size = 1" })
    Editor.same(editor:get("(pcall(vim.treesitter.start))"), false)
    editor:open("notes.md", { "```cfg", "S -> 'a'", "```" })
    editor:run("lua vim.treesitter.start()")
    Editor.same(capture_at(editor, 1, 6), "string")
  end,

  ["the plugin works as a package, added at the start or later"] = function()
    local link = [[local packages = vim.fn.stdpath("data") .. "/site/pack/local/opt"
      vim.fn.mkdir(packages, "p")
      vim.uv.fs_symlink(%q, packages .. "/cfg-lsp")
      vim.opt.runtimepath:remove(%q)
    ]]
    link = link:format(Editor.PLUGIN, Editor.PLUGIN)
    local late = Editor.start({ init = link })
    Editor.same(late:get("vim.fn.exists(':CfgBuildParser')"), 0)
    late:run("packadd cfg-lsp")
    local early = Editor.start({ init = link .. "vim.cmd.packadd('cfg-lsp')" })
    for _, editor in ipairs({ early, late }) do
      for _, name in ipairs({ "a.cfg", "a.bnf" }) do
        editor:open(name, { "S -> S a | b" })
        editor:await(Editor.codes, { "left-recursion" })
        editor:run("CfgParse b a")
        editor:await(Editor.other_windows, "Accepted")
      end
    end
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
