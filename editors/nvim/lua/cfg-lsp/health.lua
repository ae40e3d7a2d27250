--- This module answers `:checkhealth cfg-lsp`.
local M = {}

local VERSION_TIMEOUT_MS = 10000

local function check_server()
  local server = require("cfg-lsp.server")
  local program = server.program()
  if not program then
    vim.health.info("The server is started by a function of yours")
    return
  end
  if vim.fn.executable(program) == 0 then
    vim.health.error(("Cannot find the server `%s`"):format(program), server.HOW_TO_INSTALL)
    return
  end
  local path = vim.fn.exepath(program)
  local ran = vim.system({ path, "--version" }, { text = true }):wait(VERSION_TIMEOUT_MS)
  if ran.code == 0 then
    vim.health.ok(("%s, at %s"):format(vim.trim(ran.stdout or ""), path))
  else
    vim.health.error(("`%s --version` failed: %s"):format(path, ran.stderr), server.HOW_TO_INSTALL)
  end
end

function M.check()
  vim.health.start("cfg-lsp")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("The plugin needs Neovim 0.11 or later")
    return
  end
  if not vim.g.loaded_cfg_lsp then
    vim.health.error("The plugin has not been loaded", "See `:help cfg-lsp-install`.")
  end
  check_server()
  if require("cfg-lsp.parser").is_built() then
    vim.health.ok("The tree-sitter parser is built")
  else
    vim.health.info("The optional tree-sitter parser is not built: `:CfgBuildParser` does that")
  end
end

return M
