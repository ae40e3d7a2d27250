--- Tells grammars from settings files. It is the server's test in brief, as is `content.ts` in the
--- VS Code extension; `editors/fixtures` holds the three together.
local M = {}

---@alias cfg_lsp.Verdict "grammar"|"settings"|"no rules"

---@class cfg_lsp.Line
---@field text string Without indent and comments.
---@field indent integer
---@field head? string
---@field arrow? string
---@field body? string

--- In the order in which they win a tie.
local ARROWS = { "->", "::=", ":=", ":==", ":", "=" }
--- Settings files use these too.
local WEAK_ARROWS = { [":="] = true, [":"] = true, ["="] = true }
local POINTED_ARROWS = { "%-%->", "=>", "→", "⟶" }
local SPACES = { "\194\160", "\226\128[\128-\139\175]", "\227\128\128" }
local WORD = "[%w_\128-\255]"
local NAME = WORD .. "[%w_\128-\255'/^<>-]"
local ANGLE_NAME = "<" .. WORD .. '[^<>|"]*>'
local MOST_LINES = 500
local MOST_LINE_BYTES = 1000

---@param text string
---@return string
local function normalized(text)
  text = text:sub(1, MOST_LINE_BYTES):gsub("^\239\187\191", "")
  for _, arrow in ipairs(POINTED_ARROWS) do
    text = text:gsub(arrow, "->")
  end
  for _, space in ipairs(SPACES) do
    text = text:gsub(space, " ")
  end
  return text
end

---@param text string
---@return boolean
local function is_comment(text)
  for _, pattern in ipairs({ "^#", "^//", "^%-%-", "^===", "^;%s*[^%s#/]" }) do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

---@param text string
---@return string? head
---@return string? arrow
---@return string? body
local function split_rule(text)
  text = text:match("^%d+[.)]%s*(.*)") or text:match("^[(%[]%d+[)%]]%s*(.*)") or text
  for _, name in ipairs({ ANGLE_NAME, NAME .. "-" }) do
    for _, arrow in ipairs({ "%->", "::=", ":==", ":=", ":%f[^:]", "=%f[^=]" }) do
      local head, written, body = text:match("^(" .. name .. ")%s*(" .. arrow .. ")(.*)")
      if head then
        return head, written, body
      end
    end
  end
end

---@param source string
---@return cfg_lsp.Line[] lines The first ones that hold code.
---@return boolean has_option
local function read(source)
  ---@type cfg_lsp.Line[]
  local lines = {}
  local has_option = false
  source = ("\n" .. source):gsub("([\r\n][ \t]*)/%*.-%*/", "%1")
  for written in source:gmatch("[^\r\n]+") do
    local spaced = normalized(written)
    local text = vim.trim(spaced)
    has_option = has_option or (" " .. text):find("%s[#/]/?%s*cfg:") ~= nil
    if text ~= "" and not is_comment(text) then
      local line, previous = { text = text, indent = #spaced:match("^%s*") }, lines[#lines]
      if previous and not previous.head and split_rule(previous.text .. " " .. text) then
        line = { text = previous.text .. " " .. text, indent = table.remove(lines).indent }
      end
      line.head, line.arrow, line.body = split_rule(line.text)
      if #lines == MOST_LINES then
        break
      end
      table.insert(lines, line)
    end
  end
  return lines, has_option
end

---@param line cfg_lsp.Line
---@return boolean
local function is_section(line)
  return not line.head and line.indent == 0 and line.text:find("^%[.*%]") ~= nil
end

---@param lines cfg_lsp.Line[]
---@return string?
local function most_used_arrow(lines)
  ---@type table<string, integer>
  local votes = {}
  ---@type cfg_lsp.Line?
  local outer
  local in_section = false
  for _, line in ipairs(lines) do
    in_section = in_section or is_section(line)
    -- `id = Value` under a rule, or `a -> b` under a setting, belongs to the line above.
    local is_nested = outer and line.indent > outer.indent and line.arrow ~= outer.arrow
    local continues = is_nested and (WEAK_ARROWS[line.arrow] or in_section)
    if line.arrow and not continues then
      votes[line.arrow], outer = (votes[line.arrow] or 0) + 1, line
    end
  end
  local best, most = nil, 0
  for _, arrow in ipairs(ARROWS) do
    if (votes[arrow] or 0) > most then
      best, most = arrow, votes[arrow]
    end
  end
  return best
end

--- Whether some body holds a `|` or a head.
---@param bodies string[]
---@param heads table<string, true?>
---@return boolean
local function is_grammatical(bodies, heads)
  local has_letter_heads = true
  for head in pairs(heads) do
    has_letter_heads = has_letter_heads and head:find("^%u%d*'*$") ~= nil
  end
  local symbols = has_letter_heads and { "%u%d*'*", "%u" } or { ANGLE_NAME, NAME .. "*" }
  for _, body in ipairs(bodies) do
    local code = body:gsub('"[^"]*"?', " "):gsub("%f[%w_']'[^']*'?", " "):gsub("||", " ")
    code = code:gsub("%s#.*", ""):gsub("%s//.*", "")
    for _, pattern in ipairs({ "|", unpack(symbols) }) do
      for symbol in code:gmatch(pattern) do
        if symbol == "|" or heads[symbol] then
          return true
        end
      end
    end
  end
  return false
end

---@param lines cfg_lsp.Line[]
---@param arrow string
---@return boolean
local function is_settings(lines, arrow)
  local heads, bodies, rules, broken = {}, {}, 0, 0
  ---@type "rule"|"other"|nil
  local open
  for _, line in ipairs(lines) do
    local continues = line.indent > 0 or line.text:find("^|") or line.text:find("^[;.]$")
    if line.head and line.arrow == arrow then
      heads[line.head], rules, open = true, rules + 1, "rule"
      table.insert(bodies, line.body)
    elseif line.text:find("^%%start") or line.text:find("^%%token") then
      open = "other"
    elseif open == "rule" and (continues or vim.endswith(bodies[#bodies], "\\")) then
      table.insert(bodies, line.text)
    elseif not (open and continues) then
      if is_section(line) then
        return true
      end
      broken, open = broken + 1, "other"
    end
  end
  return broken > rules or not is_grammatical(bodies, heads)
end

---@param source string The text of a file, or its beginning.
---@return cfg_lsp.Verdict
function M.judge(source)
  if normalized(source):find("^%s*<%?xml") then
    return "settings"
  end
  local lines, has_option = read(source)
  local arrow = most_used_arrow(lines)
  if not arrow then
    return "no rules"
  end
  if WEAK_ARROWS[arrow] and not has_option and is_settings(lines, arrow) then
    return "settings"
  end
  return "grammar"
end

return M
