--- This module builds and starts the tree-sitter parser, which is optional.
local M = {}

--- Under its own name, `cfg`, Neovim would also use the parser for settings files.
local LANGUAGE = "cfg_grammar"

---@return string? directory
local function find_sources()
  local here = vim.fn.resolve(assert(debug.getinfo(1, "S")).source:sub(2))
  local found =
    vim.fs.find("tree-sitter-cfg", { path = here, upward = true, type = "directory" })[1]
  return found and vim.fs.joinpath(found, "src")
end

---@return string[]?
local function find_compiler()
  for _, candidate in ipairs({ vim.env.CC or "cc", "gcc", "clang" }) do
    local command = vim.split(candidate, " ", { trimempty = true })
    if command[1] and vim.fn.executable(command[1]) == 1 then
      return command
    end
  end
end

---@return string? path
---@return string? failure
local function compile()
  local sources, command = find_sources(), find_compiler()
  if not sources then
    return nil, "the plugin is not inside a cfg-lsp checkout, so `tree-sitter-cfg` is missing"
  elseif not command then
    return nil, "there is no C compiler: install cc, gcc or clang, or set $CC"
  end
  local directory = vim.fs.joinpath(vim.fn.stdpath("data") --[[@as string]], "site", "parser")
  vim.fn.mkdir(directory, "p")
  -- Writing over a loaded library would crash Neovim.
  local unfinished = vim.fs.joinpath(directory, "unfinished-" .. LANGUAGE)
  vim.list_extend(command, { "-shared", "-fPIC", "-O2", "-I.", "parser.c", "scanner.c" })
  vim.list_extend(
    command,
    { "-Dtree_sitter_cfg=tree_sitter_" .. LANGUAGE, "-o", unfinished .. ".so" }
  )
  local compiled = vim.system(command, { cwd = sources, text = true }):wait()
  if compiled.code ~= 0 then
    return nil, compiled.stderr
  end
  local path = vim.fs.joinpath(directory, LANGUAGE .. ".so")
  if vim.fn.rename(unfinished .. ".so", path) ~= 0 then
    return nil, path .. " cannot be replaced"
  end
  return path
end

---@return boolean
function M.is_built()
  local succeeded, is_loaded = pcall(vim.treesitter.language.add, LANGUAGE)
  return succeeded and is_loaded == true
end

---@param buffer integer
function M.highlight(buffer)
  if M.is_built() then
    vim.treesitter.start(buffer, LANGUAGE)
  end
end

--- Runs `:CfgBuildParser`.
function M.build()
  local notify = require("cfg-lsp.server").notify
  local path, failure = compile()
  if not path then
    notify(("cannot build the parser: %s"):format(failure))
    return
  end
  -- Neovim does not notice a directory of the runtime path that was made after it started.
  vim.treesitter.language.add(LANGUAGE, { path = path })
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "cfg-grammar" then
      M.highlight(buffer)
    end
  end
  notify("built " .. path, vim.log.levels.INFO)
end

return M
