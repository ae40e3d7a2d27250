local Editor = require("editor")

local GROUPS_OF_EACH_BYTE = [[vim.tbl_map(function(line)
  return vim.tbl_map(function(column)
    return vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(line, column, 1)), "name")
  end, vim.fn.range(1, #vim.fn.getline(line)))
end, vim.fn.range(1, vim.fn.line("$")))]]

--- Writes each stretch that the syntax file colours as `Group{text}`.
---@param editor Editor
---@param text string
---@return string
local function coloured(editor, text)
  local lines = vim.split(text, "\n")
  editor:get("vim.api.nvim_buf_set_lines(0, 0, -1, true, ...)", lines)
  local shown = {}
  for row, groups in ipairs(editor:get(GROUPS_OF_EACH_BYTE)) do
    local line, start = "", 1
    for column, group in ipairs(groups) do
      if group ~= groups[column + 1] then
        local stretch = assert(lines[row]):sub(start, column)
        line = line .. (group == "" and stretch or ("%s{%s}"):format(group, stretch))
        start = column + 1
      end
    end
    table.insert(shown, line)
  end
  return table.concat(shown, "\n")
end

return {
  ["the syntax file colours every notation"] = function()
    local editor = Editor.with_grammar({ "S -> a" })
    for text, expected in pairs({
      ["⟨a⟩ ⇒ 'b' # c"] = "⟨a⟩ Operator{⇒} String{'b'} Comment{# c}",
      ["a :: b ;; c"] = "a Operator{::} b Comment{;; c}",
      ["a = b (* c (* d *) *) e"] = "a = b Comment{(* c (* d *) *)} e",
      ["(* a\n(* b *) c\n*) d"] = "Comment{(* a}\nComment{(* b *) c}\nComment{*)} d",
      ["  ; (* a\nb *) c"] = "  ; Comment{(* a}\nComment{b *)} c",
      ["# cfg: start s"] = "Comment{# }PreProc{cfg: start s}",
      ["-- cfg: start s"] = "Comment{-- }PreProc{cfg: start s}",
      [";; cfg: start s"] = "Comment{;; }PreProc{cfg: start s}",
      ["(* cfg: start s *) a"] = "Comment{(* }PreProc{cfg: start s }Comment{*)} a",
      ["/* cfg: start s */ a"] = "Comment{/* }PreProc{cfg: start s }Comment{*/} a",
      ['a = ? " ?, b? c?'] = 'a = String{? " ?}, b? c?',
      ['a = #x20 [^"]* [a-z_] [b-part]'] = 'a = String{#x20} String{[^"]*} String{[a-z_]} [b-part]',
      ["%left '+'"] = "Statement{%left} String{'+'}",
      ["%precedence a %prec b %precise"] = "Statement{%precedence} a Statement{%prec} b %precise",
      ["a = /[/'#]+/i b / c / d"] = "a = String{/[/'#]+/i} b / c / d",
    }) do
      Editor.same(coloured(editor, text), expected)
    end
  end,

  ["GBNF and Lark have colours of their own"] = function()
    local editor = Editor.start()
    editor:run("edit a.gbnf")
    Editor.same(
      coloured(editor, 'a-b ::= [#"]{2} "#" # c'),
      'Function{a-b} Operator{::=} String{[#"]}Operator{{2}} String{"#"} Comment{# c}'
    )
    editor:run("edit a.lark")
    Editor.same(
      coloured(editor, '?a.2: /\\/"/ "b"i // c\n%ignore D'),
      'Operator{?}Function{a}.2Operator{:} String{/\\/"/} String{"b"i} Comment{// c}\n'
        .. "Statement{%ignore} D"
    )
  end,

  ["a fence in Markdown is coloured, and the user's languages stay"] = function()
    local editor = Editor.start({ init = "vim.g.markdown_fenced_languages = { 'lark=lua' }" })
    editor:run("edit a.md")
    -- Neovim 0.12 colours Markdown with tree-sitter, which has a test of its own.
    editor:run("lua vim.treesitter.stop()")
    for _, language in ipairs({ "cfg", "cfg-grammar", "bnf", "ebnf", "gbnf" }) do
      local shown = coloured(editor, ('```%s\na ::= "b"\n```\nc ::= "d"'):format(language))
      assert(shown:find('Operator{::=}.*String{"b"}.*\nc ::= "d"$'), shown)
    end
    assert(coloured(editor, "```lark\n-- a\n```"):find("Comment{-- a}", 1, true))
  end,

  ["a textbook's stars and brackets open no comment"] = function()
    local editor = Editor.with_grammar({ "S -> a" })
    local bodies = { "E * (E)", "( *)", "(*)", "(*|+) E", "(* E )", "a ; (* E)", "a\n  (* E)" }
    for _, body in ipairs(bodies) do
      local shown = coloured(editor, ("E -> %s\nT -> (T *)"):format(body))
      assert(shown:find("Operator") and not shown:find("Comment"), shown)
    end
  end,
}
