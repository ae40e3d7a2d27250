local Editor = require("editor")

local SUMS = { "Sum -> Sum + Term | Term", "Term -> id | ( Sum )" }
local TREE, SENTENCE = Editor.pane("parse"), Editor.pane("sentence")
local REPORT = Editor.pane("report")

---@param editor Editor
---@return [string, integer] place It is the buffer's file name and the line.
local function place(editor)
  return editor:get("{ vim.fn.expand('%:t'), vim.fn.line('.') }")
end

--- Returns the typed text at which the parse stops.
---@param editor Editor
---@return string[]
local function stop(editor)
  return editor:get([[vim.iter(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
    :map(function(mark)
      local _, row, column, rest = unpack(mark)
      return rest.end_row
        and vim.api.nvim_buf_get_text(0, row, column, rest.end_row, rest.end_col, {})
    end):next()]])
end

--- Counts the diagnostics that tell of an ambiguity.
---@param editor Editor
---@return integer
local function ambiguities(editor)
  return editor:get([[#vim.tbl_filter(function(diagnostic)
    return diagnostic.code == "ambiguous" or diagnostic.message:find("two trees for")
  end, vim.diagnostic.get(0))]])
end

---@param editor Editor
---@param label string
local function press_enter_on(editor, label)
  editor:get("vim.fn.win_gotoid(vim.fn.bufwinid('^cfg-lsp://parse$'))")
  editor:type("2G0/\\V" .. label:gsub("<", "<lt>") .. "<CR><CR>")
end

return {
  ["the tree follows the typing and the grammar"] = function()
    local editor = Editor.with_grammar(SUMS)
    editor:type(":CfgParse<CR>")
    editor:await(Editor.virtual_text, "Type a sentence")
    editor:type("id + id")
    editor:await(TREE, "Accepted")
    assert(TREE(editor):find("Sum +%+ +Term"), TREE(editor))
    editor:type(" * id")
    editor:await(TREE, "Rejected")
    editor:await(stop, { "*" })
    editor:type("<Esc><C-w>pGA | Term * id<Esc>")
    editor:await(TREE, "Accepted")
  end,

  ["a pasted program is marked where it stops"] = function()
    local editor = Editor.start()
    editor:open("settings.cfg", vim.fn.readfile(Editor.CHECKOUT .. "/docs/examples/settings.cfg"))
    editor:await(Editor.clients, 1)
    editor:type(":CfgParse<CR>")
    editor:await(Editor.virtual_text, "Type a sentence")
    editor:get("vim.api.nvim_paste(..., false, -1)", 'a = 1;\nb = 2;\nc = ["é😀" 443];')
    editor:await(stop, { "443" })
    Editor.same(editor:get("{ vim.fn.line('w0'), vim.fn.line('w$') }"), { 1, 3 })
    editor:type("<Esc>gg<C-w>j<CR>i,<Esc>")
    editor:await(TREE, "Accepted")
    Editor.same(editor:virtual_text(), "")
  end,

  ["Enter on a node goes to its rule"] = function()
    local editor = Editor.start()
    local items = { '<the list> ::= "(" <one item>* ")"', "", '<one item> ::= "é" | <the list>' }
    for _, case in ipairs({
      { "a.cfg", SUMS, "id + id", "Term", 2 },
      { "outline.cfg", SUMS, ("id + "):rep(20) .. "id", "Term", 2 },
      { "a.bnf", items, "( é é )", "<one item> ", 3 },
      { "a.ebnf", { 'list = "(", {item}, ")";', 'item = "a";' }, "( a )", "item", 2 },
      { "a.y", { "%%", "s : t t ;", "t : 'a' ;" }, "a a", "t", 3 },
    }) do
      local name, lines, sentence, label, line = unpack(case)
      editor:run("silent only")
      editor:await(Editor.windows, 1)
      editor:open(name, lines)
      editor:await(Editor.clients, 1)
      editor:run("CfgParse " .. sentence)
      editor:await(TREE, "Accepted")
      press_enter_on(editor, label)
      editor:await(place, { name, line })
    end
  end,

  ["a warning opens its two trees, and a cure leaves one"] = function()
    local lines = { "S -> E ; | if S | if S else S", "E -> E + E | n" }
    local editor = Editor.with_grammar(lines)
    editor:await(ambiguities, 2)
    editor:type(":CfgTrees<CR>")
    editor:await(SENTENCE, "else")
    editor:await(TREE, "2 trees")
    editor:type("j:CfgTrees<CR>")
    editor:await(SENTENCE, "n + n + n ;")
    editor:await(function()
      return TREE(editor):find("\n *S +S\n") and not TREE(editor):find("else")
    end, true)
    editor:type("ccE -> E + n | n<Esc>")
    editor:await(TREE, "1 tree")
  end,

  ["two trees open in every kind of grammar"] = function()
    for name, lines in pairs({
      ["empty.cfg"] = { "S -> A | B", "A -> ε", "B -> ε" },
      ["a.gbnf"] = { 'root ::= "(" word word ")\\n"', "word ::= [a-z ]+" },
      ["a.y"] = vim.fn.readfile(Editor.CHECKOUT .. "/docs/examples/statements.y"),
      ["Sums.g4"] = vim.fn.readfile(Editor.CHECKOUT .. "/docs/examples/Sums.g4"),
    }) do
      local editor = Editor.start()
      editor:open(
        name,
        vim.tbl_filter(function(line)
          return not vim.startswith(line, "%expect")
        end, lines)
      )
      editor:await(ambiguities, 1)
      editor:run("CfgTrees")
      if name == "a.y" then
        editor:await(Editor.pane("report"), "two trees")
      else
        editor:await(TREE, "2 trees")
      end
    end
  end,

  ["the report has the two trees of a sentence too long to quote"] = function()
    local editor = Editor.with_grammar({
      "S -> A | B",
      "A -> L L L L",
      "B -> L L L L",
      "L -> " .. ("word "):rep(30),
    })
    editor:await(ambiguities, 1)
    editor:run("CfgTrees")
    editor:await(Editor.pane("report"), "Ambiguity")
    local top = "vim.fn.getbufline('^cfg-lsp://report$', vim.fn.line('w0', vim.fn.win_getid(2)))"
    Editor.same(editor:get(top), { "## Ambiguity" })
  end,

  ["closing the pane keeps its text, and it outlives its grammar"] = function()
    local editor = Editor.with_grammar(SUMS)
    editor:run("CfgTrees")
    editor:await(Editor.notices, "no ambiguity")
    editor:type(":CfgParse<CR>id<Esc>")
    editor:await(TREE, "Accepted")
    editor:type("q")
    editor:await(Editor.windows, 1)
    editor:type(":CfgParse<CR> +<Esc>")
    editor:await(SENTENCE, "id +")
    editor:await(TREE, "Rejected")
    editor:run("bwipeout 1")
    editor:type("A id<Esc>")
    editor:await(TREE, "closed")
  end,

  ["the pane and the report say at once that there is no grammar"] = function()
    for _, keys in ipairs({ ":bdelete!<CR>", ":bwipeout!<CR>", "ccsize = 1<Esc>" }) do
      local editor = Editor.start()
      editor:run("edit new.cfg")
      editor:type("iS -> a<Esc>")
      editor:await(Editor.clients, 1)
      editor:run("CfgParse a")
      editor:run("CfgReport")
      editor:await(TREE, "Accepted")
      editor:await(REPORT, "FOLLOW")
      editor:type(keys)
      editor:await(TREE, "there is no grammar")
      editor:await(REPORT, "there is no grammar")
      Editor.same(SENTENCE(editor), "a")
    end
  end,

  ["the pane and the report follow a grammar to its new name"] = function()
    for _, command in ipairs({
      "saveas new.cfg",
      "file new.cfg",
      "lua vim.lsp.util.rename('a grammar.cfg', 'new.cfg')",
    }) do
      local editor = Editor.with_grammar(SUMS)
      editor:run("CfgParse id * id")
      editor:run("CfgReport")
      editor:await(REPORT, "a grammar.cfg")
      editor:run(command)
      editor:await(REPORT, "new.cfg")
      editor:await(TREE, "Rejected")
      editor:type("GA | Term * id<Esc>")
      editor:await(TREE, "Accepted")
    end
  end,

  ["a sentence that replaces the typed one can be undone"] = function()
    local editor = Editor.with_grammar(SUMS)
    editor:type(":CfgParse<CR>id + id<Esc><C-w>p:CfgParse ( id )<CR>")
    editor:await(SENTENCE, "( id )")
    editor:type("<C-w>pu")
    editor:await(SENTENCE, "id + id")
  end,
}
