local Editor = require("editor")

local SUMS = { "Sum -> Sum + id | id" }
--- Neovim reads this file as `unix`, and shows each CR as `^M`.
local MIXED = { "Sum -> Sum + Term | Term\r", "Term -> id | ( Sum )", "Term -> - Term\r" }

---@return Editor
local function with_unnamed_grammar()
  local editor = Editor.start()
  editor:type("i" .. SUMS[1] .. "<Esc>:set filetype=cfg-grammar<CR>")
  editor:await(Editor.notices, "no name")
  return editor
end

---@param editor Editor
local function edit_and_rename(editor)
  editor:await(Editor.codes, { "left-recursion" })
  editor:type("A | ( Sum )<Esc>")
  editor:rename("Expr")
  editor:await(Editor.lines, { "Expr -> Expr + id | id | ( Expr )" })
end

return {
  ["a buffer with no name is refused, and no stray buffer appears"] = function()
    local editor = with_unnamed_grammar()
    editor:run("let g:notices = '' | CfgTransform cnf")
    editor:await(Editor.notices, ":file NAME")
    editor:rename("Expr")
    editor:await(Editor.notices, "no matching language servers")
    Editor.same({ editor:lines(), editor:buffers(), editor:clients() }, { SUMS, 1, 0 })
  end,

  ["a buffer is served once it has a name"] = function()
    for _, command in ipairs({ "file sums", "write sums.cfg", "saveas sums.txt" }) do
      local editor = with_unnamed_grammar()
      editor:run(command)
      edit_and_rename(editor)
    end
  end,

  ["a buffer is served under its new name"] = function()
    for _, command in ipairs({ "file other.cfg", "saveas other.cfg" }) do
      local editor = Editor.with_grammar(SUMS)
      editor:run(command)
      edit_and_rename(editor)
    end
  end,

  ["a buffer that loses its name is refused until it gets another"] = function()
    local editor = Editor.with_grammar(SUMS)
    editor:run("0file")
    editor:await(Editor.clients, 0)
    editor:type("x")
    editor:type("u:file other.cfg<CR>")
    edit_and_rename(editor)
  end,

  ["a rename is right with both LF and CRLF, also after typing behind a CR"] = function()
    local editor = Editor.with_grammar(MIXED)
    editor:type("A | ! Sum<Esc>")
    editor:rename("E")
    editor:await(Editor.lines, { "E -> E + Term | Term\r | ! E", "Term -> id | ( E )", MIXED[3] })
    editor:type("GA | Term E<Esc>")
    editor:rename("Expr")
    editor:await(Editor.text, "| ! Expr\nTerm -> id | ( Expr )\nTerm -> - Term\r | Term Expr")
  end,

  ["a transformation is right with both LF and CRLF"] = function()
    local editor = Editor.with_grammar(SUMS)
    editor:open("mixed.cfg", MIXED)
    editor:await(Editor.codes, { "left-recursion" })
    editor:run("CfgTransform remove-left-recursion")
    local text = table.concat(MIXED, "\n"):gsub("\r", "") .. "\n"
    local wanted =
      vim.fn.systemlist({ vim.env.CFG_LSP, "transform", "remove-left-recursion", "-" }, text)
    editor:await(function()
      return vim.tbl_map(vim.trim, editor:lines())
    end, vim.tbl_map(vim.trim, wanted))
  end,

  ["a CR within a line is announced, and moves no edit"] = function()
    for _, line_end in ipairs({ "", "\r" }) do
      local editor = Editor.with_grammar({ "S -> a\r| b S" .. line_end, "S -> c S" .. line_end })
      editor:await(Editor.notices, "read as a space")
      editor:type("A d<C-v><CR> S<CR>S -> f S<Esc>")
      editor:rename("Top")
      editor:await(Editor.lines, { "Top -> a\r| b Top d\r Top", "Top -> f Top", "Top -> c Top" })
    end
  end,
}
