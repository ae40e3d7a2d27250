--- This first filter spares the server the files that are plainly settings, such as `setup.cfg`.
--- It knows nothing of grammars, so whatever it lets through is put to the server.
local M = {}

--- A key has two characters or more, since `G = (N, T, P, S)` is no setting.
local SETTING = "^[%w_][%w_.-][%w_. -]*[=:]"
local ARROW = "^[^=:]*[=:][=:>]"

--- Tells whether the lines are nothing but `[section]` headers with settings under them.
---@param lines string[]
---@return boolean
function M.is_plainly_settings(lines)
  local has_section, has_setting = false, false
  for _, line in ipairs(lines) do
    local is_remark = line:find("^%s*$") or line:find("^%s*[#;]")
    local continues_value = has_setting and line:find("^%s")
    if line:find("cfg:", 1, true) then
      return false
    elseif line:find("^%[.+%]%s*$") then
      has_section = true
    elseif has_section and line:find(SETTING) and not line:find(ARROW) then
      has_setting = true
    elseif not (is_remark or continues_value) then
      return false
    end
  end
  return has_setting
end

return M
