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
---@field follows_typing? boolean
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
---@field parameters? string their values in that answer
---@field failure? string
---@field asked_at? integer the source's changedtick at the last request
---@field cancel? fun() set while a request is under way
---@field source_file? { name: string, poll: uv.uv_fs_poll_t, existed: boolean } the source on disk
---@field dependency? { uri: string, poll: uv.uv_fs_poll_t } a file that the answer is also about
local View = {}
View.__index = View

local POLL_INTERVAL_MS = 500

---@type table<integer, tlsf.View> by buffer
local views = {}

---@param text string
---@return string[]
local function lines_of(text)
  return vim.split(text:gsub("\n$", ""), "\r?\n")
end

--- Whether the places that the newest reply names are still those of the source.
---@return boolean
function View:is_settled()
  return not self.cancel and self.asked_at == api.nvim_buf_get_changedtick(self.source)
end

--- Whether the answer is that of the source as it is now.
---@return boolean
function View:is_current()
  return not self.failure and self:is_settled()
end

---@param text string
---@return string
local function for_winbar(text)
  return (vim.fn.strtrans(text):gsub("%%", "%%%%"))
end

--- Whether the source had a file, which is not there any more.
---@return boolean
function View:source_is_gone()
  local file = self.source_file
  if not file then
    return false
  end
  local exists = vim.uv.fs_stat(file.name) ~= nil
  file.existed = file.existed or exists
  return file.existed and not exists
end

--- Looks at the source's file from time to time, under the name that it has now.
function View:watch_source()
  local name = api.nvim_buf_get_name(self.source)
  if self.source_file and self.source_file.name == name then
    return
  elseif self.source_file then
    self.source_file.poll:close()
  end
  local poll = assert(vim.uv.new_fs_poll())
  self.source_file = { name = name, poll = poll, existed = vim.uv.fs_stat(name) ~= nil }
  local function show_state()
    if not poll:is_closing() and api.nvim_buf_is_loaded(self.source) then
      self:show_state()
    end
  end
  poll:start(name, POLL_INTERVAL_MS, vim.schedule_wrap(show_state))
end

function View:show_state()
  local state = ""
  if self.cancel or (self.kind.follows_typing and not self:is_settled()) then
    state = "%#Comment#working..."
  elseif self:source_is_gone() then
    state = "%#WarningMsg#out of date: the source has been moved or deleted"
  elseif self.failure and self.answer then
    state = "%#WarningMsg#out of date: " .. for_winbar(lines_of(self.failure)[1]:gsub(":$", ""))
  elseif not self:is_settled() then
    state = "%#WarningMsg#out of date: save to refresh"
  elseif self.answer and self.answer.truncated then
    state = "%#WarningMsg#cut short: see its last line"
  end
  local title = for_winbar(vim.trim(self.title .. "  " .. (self.parameters or "")))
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
---@param parameters tlsf.Parameter[]?
function View:receive(failure, answer, parameters)
  self.cancel, self.failure = nil, failure
  if answer then
    self.answer = answer
    self.parameters = require("tlsf.parameters").describe(parameters or {})
    self:set_lines(lines_of(answer.text))
  elseif not (self.kind.keeps_last_good and self.answer) then
    self.answer, self.parameters = nil, nil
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
  self.cancel = server.ask(self.source, "tlsf/parameters", {}, function(_, parameters)
    self.cancel = server.ask(self.source, self.kind.request, self.arguments, function(failure, answer)
      self:receive(failure, answer, parameters)
    end)
  end)
  self:take_name()
  self:watch_source()
  self:show_state()
end

--- Names the buffer after the source, which may have been renamed.
function View:take_name()
  local file = vim.fs.basename(api.nvim_buf_get_name(self.source))
  local old = api.nvim_buf_get_name(self.buffer)
  local name = ("tlsf://%s/%d/%s"):format(self.kind.name, self.source, file)
  if name == old then
    return
  end
  api.nvim_buf_set_name(self.buffer, name)
  -- Renaming leaves an empty buffer with the old name.
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    if old ~= "" and api.nvim_buf_get_name(buffer) == old then
      api.nvim_buf_delete(buffer, { force = true })
    end
  end
end

--- Moves the cursor to a place in the source, unless that may have moved.
---@param position lsp.Position
---@param is_valid boolean
---@param buffer integer? if the place is in another
function View:jump(position, is_valid, buffer)
  buffer = buffer or self.source
  if not is_valid then
    return vim.notify("tlsf: this split is out of date, so the place is not known")
  end
  if vim.fn.win_findbuf(buffer)[1] == nil then
    vim.cmd("leftabove vertical sbuffer " .. buffer)
  end
  local location = { uri = vim.uri_from_bufnr(buffer), range = { start = position, ["end"] = position } }
  vim.lsp.util.show_document(location, server.encoding(self.source), { reuse_win = true })
end

--- Runs `action` on the keys that follow a link.
---@param action fun(view: tlsf.View)
function View:on_jump_keys(action)
  for _, key in ipairs({ "gd", "<C-]>", "<CR>" }) do
    vim.keymap.set("n", key, function()
      action(self)
    end, { buffer = self.buffer, desc = "Jump to the source of this line" })
  end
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

--- Refreshes the view when this file changes, on disk or in a buffer.
---@param file string? replaces the one before
function View:depend_on(file)
  if self.dependency then
    self.dependency.poll:close()
    self.dependency = nil
  end
  if not file then
    return
  end
  local poll = assert(vim.uv.new_fs_poll())
  self.dependency = { uri = vim.uri_from_fname(file), poll = poll }
  local function refresh()
    if not poll:is_closing() and api.nvim_buf_is_loaded(self.source) then
      self:refresh()
    end
  end
  poll:start(file, POLL_INTERVAL_MS, vim.schedule_wrap(refresh))
end

function View:forget()
  if self.cancel then
    self.cancel()
  end
  self:depend_on(nil)
  if self.source_file then
    self.source_file.poll:close()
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

  view:take_name()
  vim.b[buffer].tlsf_source = source
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].undolevels = -1
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].filetype = kind.filetype
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, desc = "Close this split" })

  view:on("BufWritePost", source, View.refresh)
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

---@param kind tlsf.ViewKind
---@param source integer
---@return tlsf.View?
function M.find(kind, source)
  return views_of(source):find(function(view)
    return view.kind == kind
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
  local view = M.find(kind, source) or create(kind, source)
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

--- An edit that leaves the source unmodified is an undo to the saved text.
---@param source integer
---@param is_elsewhere boolean? the edit is in a file that the source imports
function M.follow_edit(source, is_elsewhere)
  views_of(source):each(function(view)
    local waits_for_save = vim.bo[source].modified and not view.kind.follows_typing
    local is_known = not is_elsewhere and view.asked_at == api.nvim_buf_get_changedtick(source)
    if waits_for_save or is_known then
      view:show_state()
    else
      view:refresh()
    end
  end)
end

--- Refreshes the views of other sources that depend on a document.
---@param uri string
function M.refresh_dependents(uri)
  for _, view in pairs(views) do
    local depends = view.dependency and view.dependency.uri == uri
    if depends and api.nvim_buf_is_loaded(view.source) and vim.uri_from_bufnr(view.source) ~= uri then
      view:refresh()
    end
  end
end

---@param source integer
function M.refresh_all(source)
  if api.nvim_buf_is_loaded(source) then
    views_of(source):each(View.refresh)
  end
end

return M
