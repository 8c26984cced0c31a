--- `:TlsfTrace`: a run as a timing diagram.
local M = {}

--- Follows a line of the split that starts with `line N`.
---@param view tlsf.View
---@param buffer integer? the one that it is about, if not the source
function M.jump_to_named_line(view, buffer)
  local number = tonumber(vim.fn.getline("."):match("^%s*line (%d+)"))
  if not number then
    return vim.notify("tlsf: this line names no line of the source")
  end
  local text = vim.fn.getbufoneline(buffer or view.source, number)
  view:jump({ line = number - 1, character = #text:match("^%s*") }, view:is_settled(), buffer)
end

--- A diagram must not wrap, but an explanation should.
---@param view tlsf.View
---@param has_diagram boolean?
function M.lay_out(view, has_diagram)
  for _, window in ipairs(vim.fn.win_findbuf(view.buffer)) do
    vim.wo[window][0].wrap = not has_diagram
    vim.wo[window][0].conceallevel = 2
    vim.wo[window][0].concealcursor = "nc"
  end
end

---@type tlsf.ViewKind
local KIND = {
  name = "trace",
  request = "tlsf.showTrace",
  filetype = "tlsfrun",
  split = "rightbelow",
  wrap = false,
  on_answer = function(view)
    M.lay_out(view, view.answer and view.answer.found)
  end,
  setup = function(view)
    view:on_jump_keys(M.jump_to_named_line)
    require("tlsf.keep").map_keys(view)
  end,
}

---@param source integer
---@param such_that string
---@param modifiers string?
function M.open(source, such_that, modifiers)
  local title, arguments = "A run", {}
  if such_that ~= "" then
    title, arguments = "A run such that " .. such_that, { suchThat = such_that }
  end
  require("tlsf.view").open(KIND, source, title, arguments, modifiers)
end

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  M.open(source, vim.trim(call.args), call.mods)
end

return M
