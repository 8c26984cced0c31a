--- `:TlsfTest`: the state of each scenario, and each failure and finding with its trace.
local trace = require("tlsf.trace")

local M = {}

---@type tlsf.ViewKind
local KIND = {
  name = "tests",
  request = "tlsf.showTests",
  filetype = "tlsfrun",
  split = "rightbelow",
  wrap = true,
  on_answer = trace.lay_out,
  setup = function(view)
    view:on_jump_keys(trace.jump_to_named_line)
    require("tlsf.keep").map_keys(view)
  end,
}

---@param source integer
---@param call? vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  require("tlsf.view").open(KIND, source, "Tests", {}, call and call.mods)
end

return M
