local Editor = require("editor")

local LEFT_RECURSIVE = { "Expr -> Expr + Term | Term", "Term -> ( Expr ) | id" }

return {
  ["see a fault, hover, fix it and undo"] = function()
    local editor = Editor.with_grammar(LEFT_RECURSIVE, Editor.PICK_PREFERRED)
    editor:await(Editor.codes, { "left-recursion" })

    editor:type("K")
    editor:await(Editor.other_windows, "FIRST")
    local hover = editor:other_windows()
    assert(hover:find("FIRST[^\n]*id") and hover:find("FOLLOW[^\n]*%+"), hover)

    editor:type("]dgra")
    editor:await(Editor.text, "Expr' -> + Term Expr' | ε")
    editor:await(Editor.codes, { "nullable" })

    editor:type("u")
    editor:await(Editor.lines, LEFT_RECURSIVE)
    editor:await(Editor.codes, { "left-recursion" })
  end,

  ["a whole grammar is typed into an empty file, key by key"] = function()
    local lines = {
      "E -> T R",
      "# A sum goes on, or ends.",
      "R -> + T R | ε",
      "T -> a | b",
      "| ( E ) | [ E ]",
      "# cfg: accept a + b",
    }
    -- Many people have suggestions open by themselves.
    local init = [[vim.o.completeopt = "menuone,noselect"
      vim.api.nvim_create_autocmd("LspAttach", { callback = function(event)
        vim.lsp.completion.enable(true, event.data.client_id, event.buf, { autotrigger = true })
      end })]]
    local editor = Editor.start({ init = init })
    editor:run("edit new.cfg")
    editor:type("i")
    local typed = ""
    for _, key in ipairs(vim.fn.split(table.concat(lines, "\n"), "\\zs")) do
      editor:type(({ ["\n"] = "<CR>", ["ε"] = "<C-k>e*" })[key] or key)
      typed = typed .. key
      editor:await(Editor.lines, vim.split(typed, "\n"))
      if vim.endswith(typed, "E -> T R") then
        editor:await(Editor.clients, 1)
      end
    end
    editor:type("<Esc>")
    editor:await(Editor.virtual_text, "✓")
    editor:await(Editor.codes, { "nullable" })
    Editor.same({ editor:lines(), editor:notices() }, { lines, "" })
  end,

  ["rename reaches into a compact run after wide characters"] = function()
    local editor = Editor.with_grammar({ "S → aSb | ε" })
    editor:get("vim.lsp.buf.rename('T')")
    editor:await(Editor.lines, { "T → aTb | ε" })
  end,

  ["a rename in two files is undone and redone as one step"] = function()
    local editor = Editor.start()
    vim.fn.writefile({ "lexer grammar Words;", "GO : 'go' ;" }, editor.home .. "/Words.g4")
    editor:open(
      "Walk.g4",
      { "parser grammar Walk;", "options { tokenVocab = Words; }", "s : GO ;" }
    )
    editor:await(Editor.clients, 1)
    ---@param name string
    local function await_name(name)
      editor:await(function()
        return { editor:lines()[3], editor:get("vim.fn.getbufoneline('Words.g4', 2)") }
      end, { ("s : %s ;"):format(name), ("%s : 'go' ;"):format(name) })
    end
    for _, name in ipairs({ "RUN", "HOP" }) do
      editor:type(("G0f:w<Cmd>lua vim.lsp.buf.rename('%s')<CR>"):format(name))
      await_name(name)
    end
    for _, step in ipairs({ { "u", "RUN" }, { "u", "GO" }, { "2<C-r>", "HOP" } }) do
      editor:type(step[1])
      await_name(step[2])
    end
  end,

  ["the lens and the hints show, and follow edits"] = function()
    local editor = Editor.with_grammar({ "S -> a S | b", "# cfg: accept a b" })
    editor:await(Editor.virtual_text, "unambiguous")
    editor:await(function()
      return editor:get("vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 }))")
    end, "✓")
    editor:type("A | S S<Esc>")
    editor:await(function()
      return editor:virtual_text():find("%f[%a][Aa]mbiguous") ~= nil
    end, true)
  end,

  ["a lens that is asked for during another request is not dropped"] = function()
    local editor = Editor.with_grammar({ "S -> a S | b" })
    editor:await(Editor.virtual_text, "unambiguous")
    editor:get([[(function()
      local buffer = vim.api.nvim_get_current_buf()
      require("cfg-lsp.annotations").refresh_lens(buffer)
      vim.api.nvim_create_autocmd("LspRequest", {
        callback = function(event)
          local request = event.data.request
          if request.type == "pending" and request.method == "textDocument/codeLens" then
            vim.g.asked_again = true
          end
        end,
      })
      require("cfg-lsp.annotations").refresh_lens(buffer)
    end)()]])
    editor:await(function()
      return editor:get("vim.g.asked_again")
    end, true)
  end,

  ["the log's level comes from the setting, else from the variable"] = function()
    local function log(editor)
      return editor:get("table.concat(vim.fn.readfile(vim.lsp.log.get_filename()))")
    end
    for _, config in ipairs({
      [[{ settings = { ["cfg-lsp"] = { log = "debug" } } }]],
      [[{ settings = { ["cfg-lsp"] = { effort = 2 } }, cmd_env = { CFG_LSP_LOG = "debug" } }]],
    }) do
      local editor =
        Editor.with_grammar({ "S -> a" }, ("vim.lsp.config('cfg_lsp', %s)"):format(config))
      editor:type("A b<Esc>")
      editor:await(log, "analysed")
    end
  end,

  ["settings reach the server, and emptying them restores the defaults"] = function()
    local init = [[vim.lsp.config("cfg_lsp", { settings = { ["cfg-lsp"] = { target = "ll1" } } })]]
    local editor = Editor.with_grammar(LEFT_RECURSIVE, init)
    local function errors()
      return editor:get("#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })")
    end
    editor:await(errors, 1)
    editor:run([[lua local client = vim.lsp.get_clients()[1]
      client.settings = {}
      client:notify("workspace/didChangeConfiguration", { settings = client.settings })]])
    editor:await(errors, 0)
    Editor.same(editor:codes(), { "left-recursion" })
  end,
}
