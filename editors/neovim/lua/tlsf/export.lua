--- `:TlsfExport`: the specification in a solver's format.
local M = {}

---@type tlsf.ViewKind
local KIND = {
  name = "export",
  request = "tlsf.export",
  filetype = "",
  split = "rightbelow vertical",
  wrap = true,
}

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  local format = vim.trim(call.args)
  require("tlsf.view").open(KIND, source, "As " .. format, { format = format }, call.mods)
end

---@param source integer
---@return string[]
function M.complete(source)
  return require("tlsf.server").names(source, "tlsf.exportFormats")
end

return M
