--- `:TlsfExportController`: a synthesized controller.
local M = {}

---@type tlsf.ViewKind
local KIND = {
  name = "controller",
  request = "tlsf.exportController",
  filetype = "",
  split = "rightbelow vertical",
  wrap = true,
}

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  local format = vim.trim(call.args)
  require("tlsf.view").open(KIND, source, "The controller as " .. format, { format = format }, call.mods)
end

---@param source integer
---@return string[]
function M.complete(source)
  return require("tlsf.server").names(source, "tlsf.controllerFormats")
end

return M
