--- `:TlsfExplain`: whether a controller exists, the lines to blame, and how the winner plays.
local trace = require("tlsf.trace")

local M = {}

---@type tlsf.ViewKind
local KIND = {
  name = "explanation",
  request = "tlsf.showExplanation",
  filetype = "tlsfrun",
  split = "rightbelow",
  wrap = true,
  on_answer = function(view)
    -- Its sentences are long, and its diagrams short.
    trace.lay_out(view, false)
  end,
  setup = function(view)
    view:on_jump_keys(trace.jump_to_named_line)
  end,
}

---@param source integer
---@param call? vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  require("tlsf.view").open(KIND, source, "Realizability", {}, call and call.mods)
end

return M
