--- `:TlsfTrace`: a run as a timing diagram.
local M = {}

---@type tlsf.ViewKind
local KIND = {
  name = "trace",
  request = "tlsf.showTrace",
  filetype = "",
  split = "rightbelow",
  wrap = false,
  -- A diagram must not wrap, but an explanation should.
  on_answer = function(view)
    for _, window in ipairs(vim.fn.win_findbuf(view.buffer)) do
      vim.wo[window][0].wrap = not (view.answer and view.answer.found)
    end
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
