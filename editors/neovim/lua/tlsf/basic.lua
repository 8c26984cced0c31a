--- `:TlsfBasic`: the expansion, linked to the source in both directions.
local api = vim.api
local server = require("tlsf.server")

local bindings_namespace = api.nvim_create_namespace("tlsf.bindings")
local cursor_namespace = api.nvim_create_namespace("tlsf.cursor")

---@class tlsf.Origin
---@field line integer
---@field range lsp.Range
---@field bindings string

---@class tlsf.BasicView: tlsf.View
---@field section? string to scroll to once the answer is there

---@param view tlsf.View
---@return tlsf.Origin[]
local function origins(view)
  return view.answer and view.answer.origins or {}
end

---@param a lsp.Position
---@param b lsp.Position
---@return boolean
local function at_or_before(a, b)
  return a.line < b.line or (a.line == b.line and a.character <= b.character)
end

--- The origins of the item under the cursor, or else of the items on its line.
---@param view tlsf.View
---@return tlsf.Origin[]
local function origins_at_cursor(view)
  local cursor = vim.lsp.util.make_position_params(0, server.encoding(view.source)).position
  local on_line = vim.tbl_filter(function(origin)
    return origin.range.start.line <= cursor.line and cursor.line <= origin.range["end"].line
  end, origins(view))
  local touched = vim.tbl_filter(function(origin)
    return at_or_before(origin.range.start, cursor) and at_or_before(cursor, origin.range["end"])
  end, on_line)
  return #touched > 0 and touched or on_line
end

--- Highlights the lines that come from the item under the source's cursor.
---@param view tlsf.View
---@return tlsf.Origin[]
local function highlight(view)
  api.nvim_buf_clear_namespace(view.buffer, cursor_namespace, 0, -1)
  if api.nvim_get_current_buf() ~= view.source or not view:is_current() then
    return {}
  end
  local found = origins_at_cursor(view)
  -- One mark for each run of lines, since an item may give tens of thousands.
  local first
  for i, origin in ipairs(found) do
    first = first or origin.line
    if not found[i + 1] or found[i + 1].line ~= origin.line + 1 then
      local mark = { end_row = origin.line, line_hl_group = "TlsfLinkedLine" }
      api.nvim_buf_set_extmark(view.buffer, cursor_namespace, first, 0, mark)
      first = nil
    end
  end
  return found
end

---@param view tlsf.View
---@param action fun()
local function in_window(view, action)
  local window = vim.fn.bufwinid(view.buffer)
  if window ~= -1 then
    api.nvim_win_call(window, action)
  end
end

---@param view tlsf.View
local function follow_cursor(view)
  local found = highlight(view)
  in_window(view, function()
    local top, bottom = vim.fn.line("w0"), vim.fn.line("w$")
    local in_sight = vim.iter(found):any(function(origin)
      return top <= origin.line + 1 and origin.line < bottom
    end)
    if found[1] and not in_sight then
      vim.cmd.normal({ found[1].line + 1 .. "zz", bang = true })
    end
  end)
end

---@param view tlsf.View
local function jump_to_source(view)
  local line = vim.fn.line(".") - 1
  local origin = vim.iter(origins(view)):find(function(origin)
    return origin.line == line
  end)
  if not origin then
    return vim.notify("tlsf: this line comes from no item of the source")
  end
  view:jump(origin.range.start, view:is_current())
end

---@param view tlsf.BasicView
local function on_answer(view)
  api.nvim_buf_clear_namespace(view.buffer, bindings_namespace, 0, -1)
  for _, origin in ipairs(origins(view)) do
    if origin.bindings ~= "" then
      local mark = { virt_text = { { origin.bindings, "TlsfBindings" } }, hl_mode = "combine" }
      api.nvim_buf_set_extmark(view.buffer, bindings_namespace, origin.line, 0, mark)
    end
  end
  highlight(view)
  local section = view.section
  view.section = nil
  if section then
    in_window(view, function()
      if vim.fn.search([[\V\C\^\s\*]] .. vim.fn.escape(section, "\\") .. " {", "cw") > 0 then
        vim.cmd.normal({ "zt", bang = true })
      elseif view.answer then
        vim.notify("tlsf: the expansion has no section " .. section)
      end
    end)
  end
end

---@type tlsf.ViewKind
local KIND = {
  name = "basic",
  request = "tlsf/preview",
  filetype = "tlsf",
  split = "rightbelow vertical",
  wrap = true,
  keeps_last_good = true,
  on_answer = on_answer,
  setup = function(view)
    api.nvim_set_hl(0, "TlsfLinkedLine", { link = "LspReferenceText", default = true })
    api.nvim_set_hl(0, "TlsfBindings", { link = "Comment", default = true })
    view:on({ "CursorMoved", "CursorMovedI" }, view.source, follow_cursor)
    view:on_jump_keys(jump_to_source)
  end,
}

local M = {}

---@param source integer
---@param section string?
---@param modifiers string?
function M.open(source, section, modifiers)
  local view = require("tlsf.view").open(KIND, source, "Basic TLSF", {}, modifiers)
  ---@cast view tlsf.BasicView
  view.section = section
end

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  M.open(source, call.args ~= "" and call.args:upper() or nil, call.mods)
end

---@return string[]
function M.complete()
  return { "INPUTS", "OUTPUTS", "INITIALLY", "PRESET", "REQUIRE", "ASSUME", "ASSERT", "GUARANTEE" }
end

return M
