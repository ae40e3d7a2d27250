--- This module finds the nodes in a tree that is drawn in characters, and the rules that they name.
local M = {}

---@class cfg_lsp.Node
---@field start integer It counts bytes from 0, like `stop`.
---@field stop integer
---@field label string

--- Labels are at least two spaces apart, and in an outline they follow a branch.
---@param line string
---@return cfg_lsp.Node[]
function M.in_line(line)
  local labels = line:gsub("\226[\148\149].", "   "):gsub("%(level %d+%)", function(level)
    return (" "):rep(#level)
  end)
  local nodes = {}
  for start, label, stop in (labels .. "  "):gmatch("()(%S.-)()  ") do
    table.insert(nodes, { start = start - 1, stop = stop - 1, label = label })
  end
  return nodes
end

--- Returns the node nearest to a byte of the line.
---@param line string
---@param column integer
---@return cfg_lsp.Node?
function M.nearest(line, column)
  local function distance(node)
    return math.max(node.start - column, column - node.stop + 1, 0)
  end
  local nodes = M.in_line(line)
  table.sort(nodes, function(one, other)
    return distance(one) < distance(other)
  end)
  return nodes[1]
end

--- Returns where each nonterminal's first rule is, under the spellings that a label may have.
---@param symbols lsp.DocumentSymbol[]
---@return table<string, lsp.Range?>
function M.rules(symbols)
  local rules = {}
  for _, symbol in ipairs(symbols) do
    for _, spelling in ipairs({ "%s", "<%s>", "⟨%s⟩" }) do
      local label = spelling:format(symbol.name)
      rules[label] = rules[label] or symbol.selectionRange
    end
  end
  return rules
end

return M
