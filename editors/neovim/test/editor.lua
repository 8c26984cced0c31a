-- A real Neovim in a child process, with the plugin, driven by keys and commands.
local PATIENCE_MS = 60000

local Editor = {}
Editor.__index = Editor

function Editor.start(plugin, file, config)
  local command = { vim.v.progpath, "--clean", "--embed", "--headless", "-n" }
  vim.list_extend(command, { "-i", vim.fs.dirname(file) .. "/shada" })
  vim.list_extend(command, { "--cmd", "set columns=160 lines=50" })
  vim.list_extend(command, { "--cmd", ("lua vim.opt.rtp:prepend(%q)"):format(plugin) })
  local self = setmetatable({ arguments = command, file = file, config = config }, Editor)
  self:launch()
  return self
end

function Editor:launch()
  self.channel = vim.fn.jobstart(self.arguments, { rpc = true })
  self:lua(
    [[
    _G.notes = {}
    vim.notify = function(message) table.insert(notes, message) end
    vim.lsp.config("tlsf", ...)
    vim.lsp.enable("tlsf")
    ]],
    self.config
  )
  self:command("edit " .. vim.fn.fnameescape(self.file))
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

function Editor:command(command)
  vim.rpcrequest(self.channel, "nvim_command", command)
end

function Editor:keys(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

-- Waits until the value of a Lua expression holds `text` (or, with `absent`, no longer does).
function Editor:expect(expression, text, absent)
  local value
  local met = vim.wait(PATIENCE_MS, function()
    value = self:lua("return " .. expression)
    value = type(value) == "string" and value or vim.inspect(value)
    return (value:find(text, 1, true) == nil) == (absent == true)
  end, 100)
  if not met then
    error(("%s %q in:\n%s"):format(absent and "unexpected" or "no", text, value), 2)
  end
end

function Editor:stop()
  local last_error = self:lua("return vim.v.errmsg")
  vim.rpcnotify(self.channel, "nvim_command", "qall!")
  if vim.fn.jobwait({ self.channel }, PATIENCE_MS)[1] == -1 then
    vim.fn.jobstop(self.channel)
  end
  assert(last_error == "", last_error)
end

return Editor
