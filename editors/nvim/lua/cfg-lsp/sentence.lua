--- This module runs `:CfgParse`: a small window for a sentence, above one for its tree.
local input = require("cfg-lsp.input")
local live = require("cfg-lsp.live")
local nodes = require("cfg-lsp.nodes")
local pane = require("cfg-lsp.pane")
local server = require("cfg-lsp.server")
local tree = require("cfg-lsp.tree")

local M = {}

local PAUSE_MS = 50
--- In a narrower window, the pane goes below the grammar.
local COLUMNS_FOR_TWO = 120

---@param above integer
---@param below integer
local function tie_windows(above, below)
  local group = vim.api.nvim_create_augroup("cfg-lsp.sentence.windows", {})
  vim.api.nvim_create_autocmd("WinClosed", {
    group = group,
    pattern = { tostring(above), tostring(below) },
    desc = "Close a sentence and its tree together",
    callback = vim.schedule_wrap(function()
      -- One is closed already, and the other may be the last window.
      pcall(vim.api.nvim_win_close, above, false)
      pcall(vim.api.nvim_win_close, below, false)
    end),
  })
  vim.api.nvim_create_autocmd("WinResized", {
    group = group,
    desc = "Fit the trees into their window",
    callback = function()
      if vim.list_contains(vim.v.event.windows or {}, below) then
        input.on_change()
      end
    end,
  })
end

---@param grammar integer
---@return integer output
---@return integer input_window
local function open_windows(grammar)
  local beside = math.max(vim.fn.bufwinid(grammar), 0)
  local is_wide = vim.api.nvim_win_get_width(beside) >= COLUMNS_FOR_TWO
  local output, below = pane.open("parse", is_wide and "right" or "below", beside)
  vim.wo[below][0].wrap = false
  local above = input.open(below)
  tie_windows(above, below)
  return output, above
end

---@param grammar integer
---@param rule lsp.Range?
local function go_to(grammar, rule)
  local client, window = server.client(grammar), vim.fn.bufwinid(grammar)
  if not (client and rule) then
    server.notify("there is no nonterminal with a rule under the cursor", vim.log.levels.INFO)
    return
  end
  if window == -1 then
    window = vim.api.nvim_open_win(grammar, false, { split = "left", win = -1 })
  end
  vim.api.nvim_set_current_win(window)
  local location = { uri = vim.uri_from_bufnr(grammar), range = rule }
  vim.lsp.util.show_document(location, server.encoding(client))
end

---@param grammar integer
---@param output integer
local function follow(grammar, output)
  ---@type table<string, lsp.Range?>
  local rules = {}
  ---@param is_wanted fun(): boolean
  local function update(is_wanted)
    ---@param parse cfg_lsp.Parse
    ---@param client? vim.lsp.Client
    local function show(parse, client)
      if is_wanted() then
        input.mark(parse.stop, client and server.encoding(client) or "utf-8")
        tree.draw(output, parse, rules)
      end
    end
    local function refuse(reason)
      show({ text = reason })
    end
    server.symbols(grammar, function(symbols)
      if is_wanted() then
        rules = nodes.rules(symbols)
        server.execute(grammar, "cfg-lsp.parse", { sentence = input.text() }, show, refuse)
      end
    end, refuse)
  end
  vim.keymap.set("n", "<CR>", function()
    if not input.go_to_stop() then
      go_to(grammar, tree.rule_under_cursor(rules))
    end
  end, { buffer = output, desc = "Go to the node's rule, or to where the parse stops" })
  input.on_change = live.follow({
    name = "sentence",
    grammar = grammar,
    pane = output,
    pause_ms = PAUSE_MS,
    update = update,
  })
  input.on_change()
end

---@param grammar integer
---@param sentence string? Without one, the cursor goes to the input.
function M.parse(grammar, sentence)
  local obstacle = server.obstacle(grammar)
  if obstacle then
    server.notify(obstacle)
    return
  end
  local output, window = open_windows(grammar)
  if sentence then
    input.set_text(sentence)
  else
    vim.api.nvim_set_current_win(window)
    vim.cmd.startinsert({ bang = true })
  end
  follow(grammar, output)
end

return M
