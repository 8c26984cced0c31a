--- `:TlsfCompare`: whether the buffer allows the same traces as the saved file, or as another.
local trace = require("tlsf.trace")

local M = {}

--- Which version the line under the cursor is about.
---@param view tlsf.View
---@return "old"|"new"|nil
local function version_at_cursor(view)
  local last = 0
  for _, part in ipairs(view.answer and view.answer.parts or {}) do
    last = last + select(2, part.text:gsub("\n", ""))
    if vim.fn.line(".") <= last then
      return part.linesOf
    end
  end
end

---@param view tlsf.View
local function jump(view)
  if version_at_cursor(view) ~= "old" then
    return trace.jump_to_named_line(view)
  elseif not view.arguments.old then
    return vim.notify("tlsf: this line is about the saved file, not about the buffer")
  end
  local buffer = vim.uri_to_bufnr(view.arguments.old.uri)
  vim.fn.bufload(buffer)
  trace.jump_to_named_line(view, buffer)
end

---@type tlsf.ViewKind
local KIND = {
  name = "comparison",
  request = "tlsf.showComparison",
  filetype = "tlsfrun",
  split = "rightbelow",
  wrap = false,
  -- Waiting for a save would leave nothing to compare with the saved file.
  follows_typing = true,
  on_answer = function(view)
    trace.lay_out(view, view.answer and #view.answer.parts > 1)
    -- The source may have been saved under another name.
    if not view.arguments.old then
      view:depend_on(vim.api.nvim_buf_get_name(view.source))
    end
  end,
  setup = function(view)
    view:on_jump_keys(jump)
  end,
}

---@param source integer
---@param file string? if not the source's own
---@param modifiers string?
function M.open(source, file, modifiers)
  local own = vim.api.nvim_buf_get_name(source)
  local path = file and vim.fn.fnamemodify(file, ":p") or own
  local title, arguments = "Against the saved file", {}
  if path ~= own then
    title, arguments = "Against " .. vim.fn.fnamemodify(path, ":~:."), { old = { uri = vim.uri_from_fname(path) } }
  end
  require("tlsf.view").open(KIND, source, title, arguments, modifiers):depend_on(path)
end

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  M.open(source, call.fargs[1], call.mods)
end

return M
