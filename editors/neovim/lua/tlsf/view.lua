--- A read-only split with an answer of the server, which follows its source.
local api = vim.api
local server = require("tlsf.server")

---@class tlsf.ViewKind
---@field name string
---@field request string
---@field filetype string
---@field split string how the window opens if the command has no modifier
---@field wrap boolean
---@field keeps_last_good? boolean
---@field setup? fun(view: tlsf.View)
---@field on_answer? fun(view: tlsf.View)

---@class tlsf.View
---@field kind tlsf.ViewKind
---@field source integer
---@field buffer integer
---@field group integer
---@field title string
---@field arguments table
---@field answer? table the last good one
---@field failure? string
---@field asked_at? integer the source's changedtick at the last request
---@field cancel? fun() set while a request is under way
local View = {}
View.__index = View

---@type table<integer, tlsf.View> by buffer
local views = {}

---@param text string
---@return string[]
local function lines_of(text)
  return vim.split(text:gsub("\n$", ""), "\r?\n")
end

--- Whether the answer is that of the source as it is now.
---@return boolean
function View:is_current()
  return not self.failure and self.asked_at == api.nvim_buf_get_changedtick(self.source)
end

function View:show_state()
  local state = ""
  if self.cancel then
    state = "%#Comment#working..."
  elseif self.failure and self.answer then
    state = "%#WarningMsg#out of date: the source has errors"
  elseif self.answer and not self:is_current() then
    state = "%#WarningMsg#out of date: save to refresh"
  elseif self.answer and self.answer.truncated then
    state = "%#WarningMsg#cut short: see its last line"
  end
  local title = vim.fn.strtrans(self.title):gsub("%%", "%%%%")
  for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
    vim.wo[window][0].winbar = title .. "  " .. state
  end
end

---@param lines string[]
function View:set_lines(lines)
  local positions = {}
  for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
    positions[window] = api.nvim_win_call(window, vim.fn.winsaveview)
  end
  vim.bo[self.buffer].modifiable = true
  api.nvim_buf_set_lines(self.buffer, 0, -1, true, lines)
  vim.bo[self.buffer].modifiable = false
  for window, position in pairs(positions) do
    api.nvim_win_call(window, function()
      vim.fn.winrestview(position)
    end)
  end
end

---@param failure string?
---@param answer table?
function View:receive(failure, answer)
  self.cancel, self.failure = nil, failure
  if answer then
    self.answer = answer
    self:set_lines(lines_of(answer.text))
  elseif not (self.kind.keeps_last_good and self.answer) then
    self.answer = nil
    local prefix = self.kind.filetype == "tlsf" and "// " or ""
    self:set_lines(vim.tbl_map(function(line)
      return prefix .. line
    end, lines_of(failure or "")))
  end
  if self.kind.on_answer then
    self.kind.on_answer(self)
  end
  self:show_state()
end

function View:refresh()
  if self.cancel then
    self.cancel()
  end
  self.asked_at = api.nvim_buf_get_changedtick(self.source)
  self.cancel = server.ask(self.source, self.kind.request, self.arguments, function(...)
    self:receive(...)
  end)
  self:show_state()
end

--- Runs `action` on events of a buffer for as long as the view lives.
---@param events string|string[]
---@param buffer integer
---@param action fun(view: tlsf.View)
function View:on(events, buffer, action)
  api.nvim_create_autocmd(events, {
    group = self.group,
    buffer = buffer,
    callback = function()
      action(self)
    end,
  })
end

function View:forget()
  if self.cancel then
    self.cancel()
  end
  views[self.buffer] = nil
  api.nvim_del_augroup_by_id(self.group)
end

---@param kind tlsf.ViewKind
---@param source integer
---@return tlsf.View
local function create(kind, source)
  local buffer = api.nvim_create_buf(false, true)
  local group = api.nvim_create_augroup("tlsf.view." .. buffer, {})
  local view = setmetatable({ kind = kind, source = source, buffer = buffer, group = group }, View)
  views[buffer] = view

  local file = vim.fs.basename(api.nvim_buf_get_name(source))
  api.nvim_buf_set_name(buffer, ("tlsf://%s/%d/%s"):format(kind.name, source, file))
  vim.b[buffer].tlsf_source = source
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].undolevels = -1
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].filetype = kind.filetype
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, desc = "Close this split" })

  view:on({ "BufWritePost", "LspAttach" }, source, View.refresh)
  view:on({ "TextChanged", "TextChangedI" }, source, View.show_state)
  view:on("BufWipeout", buffer, View.forget)
  -- Reloading a file unloads it too, so look again once that is over.
  view:on(
    "BufUnload",
    source,
    vim.schedule_wrap(function()
      if api.nvim_buf_is_valid(buffer) and not api.nvim_buf_is_loaded(source) then
        api.nvim_buf_delete(buffer, { force = true })
      end
    end)
  )
  if kind.setup then
    kind.setup(view)
  end
  return view
end

local M = {}

---@param source integer
---@return Iter
local function views_of(source)
  return vim.iter(vim.tbl_values(views)):filter(function(view)
    return view.source == source
  end)
end

--- Shows the view of this kind, in a new split if it has none here. The cursor stays.
---@param kind tlsf.ViewKind
---@param source integer
---@param title string
---@param arguments table
---@param modifiers? string such as `vertical` or `tab`
---@return tlsf.View
function M.open(kind, source, title, arguments, modifiers)
  local view = views_of(source):find(function(view)
    return view.kind == kind
  end) or create(kind, source)
  if vim.fn.bufwinid(view.buffer) == -1 then
    local origin, tab = api.nvim_get_current_win(), api.nvim_get_current_tabpage()
    vim.cmd(("%s split"):format(modifiers and modifiers ~= "" and modifiers or kind.split))
    api.nvim_win_set_buf(0, view.buffer)
    vim.wo[0][0].wrap = kind.wrap
    vim.wo[0][0].breakindent = true
    vim.wo[0][0].linebreak = true
    vim.wo[0][0].spell = false
    if api.nvim_get_current_tabpage() == tab then
      api.nvim_set_current_win(origin)
    end
  end
  view.title, view.arguments = title, arguments
  view:refresh()
  return view
end

---@param source integer
function M.refresh_all(source)
  views_of(source):each(View.refresh)
end

return M
