--- `:TlsfExplain`: whether a controller exists, the lines to blame, how the winner plays, and repairs.
local trace = require("tlsf.trace")

local M = {}

--- The part of the answer that has this line of the split.
---@param view tlsf.View
---@param line integer
---@return { text: string, role?: string, edits?: lsp.TextEdit[] }?
local function part_at(view, line)
  for _, part in ipairs(view.answer and view.answer.parts or {}) do
    line = line - select(2, part.text:gsub("\n", ""))
    if line <= 0 then
      return part
    end
  end
end

--- Applies the repair under the cursor, begins the play, or jumps to the line that is named.
---@param view tlsf.View
local function follow(view)
  local part = part_at(view, vim.fn.line(".")) or {}
  if part.role == "play" then
    require("tlsf.play").run(view.source)
  elseif not part.edits then
    trace.jump_to_named_line(view)
  elseif not view:is_current() then
    vim.notify("tlsf: this split is out of date, so the repair may no longer fit")
  else
    vim.lsp.util.apply_text_edits(part.edits, view.source, require("tlsf.server").encoding(view.source))
    view:jump(part.edits[1].range.start, true)
    view:refresh()
  end
end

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
    view:on_jump_keys(follow)
    require("tlsf.keep").map_keys(view)
  end,
}

---@param source integer
---@param call? vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  require("tlsf.view").open(KIND, source, "Realizability", {}, call and call.mods)
end

return M
