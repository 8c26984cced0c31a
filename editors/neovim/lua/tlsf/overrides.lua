--- Keeps overridden parameters, which the server forgets when a buffer is reloaded or closed.
local server = require("tlsf.server")

local M = {}

---@alias tlsf.Overrides table<string, integer>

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
      -- Neovim 0.11 does not let the server ask for this.
      if #vim.lsp.codelens.get(source) > 0 then
        vim.lsp.codelens.refresh({ bufnr = source })
      end
    end
    on_done(failure)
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
  M.set(source, overrides, function(failure)
    if not failure then
      return on_done(true)
    end
    -- The file has lost one of the parameters.
    server.ask(source, "tlsf/parameters", {}, function(_, parameters)
      local kept = {}
      for _, parameter in ipairs(parameters or {}) do
        kept[parameter.name] = overrides[parameter.name]
      end
      M.set(source, kept, function(failed_again)
        on_done(not failed_again and not vim.tbl_isempty(kept))
      end)
    end)
  end)
end

return M
