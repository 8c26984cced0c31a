--- `:TlsfNew`: has `tlsf new` create a file, and edits it.
local server = require("tlsf.server")

local M = {}

---@param call vim.api.keyset.create_user_command.command_args
function M.run(call)
  local file, command = vim.fs.abspath(call.fargs[1]), vim.lsp.config.tlsf.cmd
  local binary = type(command) == "table" and command[1] or "tlsf"
  if vim.fn.executable(binary) == 0 then
    return server.report(("`%s` was not found; see :checkhealth tlsf"):format(binary))
  end
  local result = vim.system({ binary, "new", file }, { text = true }):wait()
  if result.code ~= 0 then
    return server.report((vim.trim(result.stderr):gsub("^error: ", "")))
  end
  vim.cmd.edit({ file, magic = { file = false } })
end

return M
