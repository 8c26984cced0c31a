---@class tlsf.ExportSubject
---@field name string
---@field title string
---@field request string
---@field formats string
---@field arguments? fun(text: string): table

--- Makes a command that shows a text of the server's in a format of the user's choice.
---@param subject tlsf.ExportSubject
---@return table command with `run` and `complete`
return function(subject)
  local M = {}

  ---@type tlsf.ViewKind
  local kind = {
    name = subject.name,
    request = subject.request,
    filetype = "",
    split = "rightbelow vertical",
    wrap = true,
  }

  ---@param source integer
  ---@param call vim.api.keyset.create_user_command.command_args
  function M.run(source, call)
    local text = vim.trim(call.args)
    local arguments = subject.arguments and subject.arguments(text) or { format = text }
    require("tlsf.view").open(kind, source, subject.title .. " " .. text, arguments, call.mods)
  end

  ---@param source integer
  ---@return string[]
  function M.complete(source)
    return require("tlsf.server").names(source, subject.formats)
  end

  return M
end
