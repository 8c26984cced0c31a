--- Keeps the run or play that a split shows as a scenario of its source.
local server = require("tlsf.server")

local M = {}

--- That of the first diagram that ends at or below the cursor, or else of the last.
---@param view tlsf.View
---@return string?
local function formula_at_cursor(view)
  local line, formula = vim.fn.line("."), view.answer.formula
  for _, part in ipairs(view.answer.parts or {}) do
    line, formula = line - select(2, part.text:gsub("\n", "")), part.formula or formula
    if line <= 0 and part.formula then
      break
    end
  end
  return formula
end

---@param view tlsf.View
---@param section string
local function keep(view, section)
  local formula = view:is_current() and formula_at_cursor(view)
  if not formula then
    return server.report(view:is_current() and "this split shows no run" or "this split is out of date")
  end
  server.ask(view.source, "tlsf.keepRun", { section = section, formula = formula }, function(failure, answer)
    if failure then
      return server.report(failure)
    end
    view:jump({ line = answer.line + 1, character = 0 }, true)
  end)
end

---@param view tlsf.View
function M.map_keys(view)
  for key, section in pairs({ gA = "ALLOW", gF = "FORBID" }) do
    vim.keymap.set("n", key, function()
      keep(view, section)
    end, { buffer = view.buffer, desc = "Keep this run as " .. section })
  end
end

return M
