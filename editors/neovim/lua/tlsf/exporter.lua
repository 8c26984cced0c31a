--- Makes a command that shows a text of the server's in a format of the user's choice.
---@param subject { name: string, title: string, request: string, formats: string }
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
    local format = vim.trim(call.args)
    require("tlsf.view").open(kind, source, subject.title .. " " .. format, { format = format }, call.mods)
  end

  ---@param source integer
  ---@return string[]
  function M.complete(source)
    return require("tlsf.server").names(source, subject.formats)
  end

  return M
end
