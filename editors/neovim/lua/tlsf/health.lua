--- `:checkhealth tlsf`
local health = vim.health

local M = {}

local function check_binary()
  local command = vim.lsp.config.tlsf.cmd
  if type(command) ~= "table" then
    return health.info("the server is started by a function in your configuration")
  end
  local binary = vim.fn.exepath(command[1])
  if binary == "" then
    return health.error(("`%s` was not found"):format(command[1]), {
      "Run `cargo install --locked --path server` in a checkout of tlsf.",
      "Or name the binary: `vim.lsp.config('tlsf', { cmd = { '/path/to/tlsf', 'lsp' } })`.",
    })
  end
  local run = vim.system({ binary, "--version" }, { text = true }):wait(10000)
  if run.code == 0 then
    health.ok(("%s (%s)"):format(vim.trim(run.stdout), binary))
  else
    health.error(("`%s --version` failed: %s"):format(binary, vim.trim(run.stderr)))
  end
end

function M.check()
  health.start("tlsf")
  if vim.fn.has("nvim-0.11") == 0 then
    return health.error("this plugin needs Neovim 0.11 or later")
  end
  check_binary()
  if #vim.lsp.get_clients({ name = "tlsf" }) > 0 then
    health.ok("the server is running")
  elseif not vim.lsp.is_enabled or vim.lsp.is_enabled("tlsf") then
    health.info("the server is not running; once enabled, it starts with the first .tlsf file")
  else
    health.warn("the server is not enabled", "Add `vim.lsp.enable('tlsf')` to your init.lua.")
  end
end

return M
