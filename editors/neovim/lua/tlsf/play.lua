--- `:TlsfPlay`: the author moves against the winner of the game. The server holds the play.
local api = vim.api
local server = require("tlsf.server")
local trace = require("tlsf.trace")
local views = require("tlsf.view")

local M = {}

local MARKS = api.nvim_create_namespace("tlsf.play")
api.nvim_set_hl(0, "TlsfBrokenLine", { link = "DiffDelete", default = true })

local KEYS = {
  { ".", "move", "Repeat the last move" },
  { "u", "undo", "Take back the last move" },
  { "R", "restart", "Go back to step 0" },
  { "S", "stop", "End a finite trace" },
  { "P", "replay", "Make the moves from before the edit again" },
}

---@param view tlsf.View
local function unmark(view)
  if api.nvim_buf_is_loaded(view.source) then
    api.nvim_buf_clear_namespace(view.source, MARKS, 0, -1)
  end
end

---@param view tlsf.View
local function mark(view)
  unmark(view)
  for _, each in ipairs(view:is_current() and view.answer.marks or {}) do
    api.nvim_buf_set_extmark(view.source, MARKS, each.range.start.line, 0, {
      end_row = each.range["end"].line,
      line_hl_group = each.broken and "TlsfBrokenLine" or nil,
      virt_text = { { each.message, each.broken and "DiagnosticError" or "DiagnosticInfo" } },
    })
  end
end

---@param view tlsf.View
---@param action string
---@param move string?
local function act(view, action, move)
  server.ask(view.source, "tlsf.play", { action = action, move = move }, function(failure)
    if failure then
      server.report(failure)
    end
    if api.nvim_buf_is_valid(view.buffer) then
      view:refresh()
    end
  end)
end

--- Adds the standing move and the keys, and scrolls to them.
---@param view tlsf.View
local function show_turn(view)
  local words = vim.tbl_map(function(control)
    return control.name .. "=" .. control.value
  end, view.answer.controls)
  local keys = "m move, . repeat, u undo, R restart, gA/gF keep as ALLOW/FORBID"
  if vim.list_contains(view.answer.actions, "stop") then
    keys = keys .. ", S stop"
  end
  if vim.list_contains(view.answer.actions, "replay") then
    keys = keys .. ", P replay the earlier moves"
  end
  local lines = api.nvim_buf_get_lines(view.buffer, 0, -1, true)
  view:set_lines(vim.list_extend(lines, { ("You have `%s`.  (%s)"):format(table.concat(words, " "), keys) }))
  for _, window in ipairs(vim.fn.win_findbuf(view.buffer)) do
    api.nvim_win_call(window, function()
      vim.cmd("normal! Gzb")
    end)
  end
end

---@type tlsf.ViewKind
local KIND = {
  name = "play",
  request = "tlsf.play",
  filetype = "tlsfrun",
  split = "rightbelow",
  wrap = false,
  on_answer = function(view)
    trace.lay_out(view, view.answer and view.answer.steps > 0)
    mark(view)
    if view.answer then
      show_turn(view)
    end
  end,
  setup = function(view)
    view:on_jump_keys(trace.jump_to_named_line)
    require("tlsf.keep").map_keys(view)
    view:on({ "TextChanged", "TextChangedI" }, view.source, mark)
    view:on("BufWinLeave", view.buffer, unmark)
    vim.keymap.set("n", "m", ":TlsfPlay ", { buffer = view.buffer, desc = "Type a move" })
    for _, key in ipairs(KEYS) do
      vim.keymap.set("n", key[1], function()
        act(view, key[2])
      end, { buffer = view.buffer, desc = key[3] })
    end
  end,
}

---@param source integer
---@param call? vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  local move, view = call and vim.trim(call.args) or "", views.find(KIND, source)
  if not view or move == "" then
    view = views.open(KIND, source, "Play", {}, call and call.mods)
    -- The keys are the split's.
    vim.fn.win_gotoid(vim.fn.bufwinid(view.buffer))
    if move ~= "" then
      server.report("the play begins only now, so the move is not made")
    end
  else
    act(view, "move", move)
  end
end

---@param source integer
---@return string[]
function M.complete(source)
  local view, words = views.find(KIND, source), {}
  for _, control in ipairs(view and view.answer and view.answer.controls or {}) do
    for _, value in ipairs(control.values or { tostring(control.max or 1), tostring(control.min or 0) }) do
      table.insert(words, control.name .. "=" .. value)
    end
  end
  return words
end

return M
