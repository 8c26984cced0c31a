--- Keeps overridden parameters, which the server forgets when a buffer is reloaded or closed.
local server = require("tlsf.server")

local M = {}

---@alias tlsf.Overrides table<string, integer>

--- The buffers whose overrides the server does not have yet.
---@type table<integer, true>
local restoring = {}

--- ShaDa keeps a global with a name in capitals from one start to the next.
---@return table<string, tlsf.Overrides> by file
local function stored()
  return vim.g.TLSF_OVERRIDES or {}
end

--- The buffer has a copy, which stays with it under a new name.
---@param source integer
---@param overrides tlsf.Overrides
local function remember(source, overrides)
  local kept = not vim.tbl_isempty(overrides) and overrides or nil
  vim.b[source].tlsf_overrides = kept
  local file, by_file = vim.api.nvim_buf_get_name(source), stored()
  if file ~= "" then
    by_file[file] = kept
    vim.g.TLSF_OVERRIDES = not vim.tbl_isempty(by_file) and by_file or nil
  end
end

--- Replaces all overrides of a buffer.
---@param source integer
---@param overrides tlsf.Overrides
---@param on_done fun(failure: string?)
function M.set(source, overrides, on_done)
  server.ask(source, "tlsf.setParameters", { parameters = overrides }, function(failure)
    if not failure and vim.api.nvim_buf_is_loaded(source) then
      remember(source, overrides)
    end
    on_done(failure)
  end)
end

--- Takes over what the server has after an edit, which may have renamed a parameter. The old name
--- stays too, for the case that the edit is discarded.
---@param source integer
function M.follow_edit(source)
  if not vim.b[source].tlsf_overrides or restoring[source] then
    return
  end
  server.ask(source, "tlsf/parameters", {}, function(failure, parameters)
    if failure or restoring[source] or not vim.api.nvim_buf_is_loaded(source) then
      return
    end
    local overrides = vim.b[source].tlsf_overrides or {}
    for _, parameter in ipairs(parameters) do
      overrides[parameter.name] = parameter.overridden and tonumber(parameter.value) or nil
    end
    remember(source, overrides)
  end)
end

--- Gives the overrides to a server that has just opened the buffer.
---@param source integer
---@param on_done fun(restored: boolean)
function M.restore(source, on_done)
  local overrides = vim.b[source].tlsf_overrides or stored()[vim.api.nvim_buf_get_name(source)]
  if not overrides then
    return on_done(false)
  end
  restoring[source] = true
  local function finish(restored)
    restoring[source] = nil
    on_done(restored)
  end
  M.set(source, overrides, function(failure)
    if not failure then
      return finish(true)
    end
    -- The file has lost one of the parameters.
    server.ask(source, "tlsf/parameters", {}, function(_, parameters)
      local kept = {}
      for _, parameter in ipairs(parameters or {}) do
        kept[parameter.name] = overrides[parameter.name]
      end
      M.set(source, kept, function(failed_again)
        finish(not failed_again and not vim.tbl_isempty(kept))
      end)
    end)
  end)
end

return M
