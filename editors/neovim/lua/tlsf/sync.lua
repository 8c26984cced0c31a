--- Brings overrides and views in step with what Neovim tells the server.
local M = {}

---@param client vim.lsp.Client
---@param uri string
---@return integer?
local function buffer_of(client, uri)
  return vim.iter(vim.tbl_keys(client.attached_buffers)):find(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == uri
  end)
end

--- A buffer is opened anew when it is reloaded or saved under another name, and after a restart.
---@param client vim.lsp.Client
---@param method string
---@param params table
function M.on_notification(client, method, params)
  local is_opened = method == "textDocument/didOpen"
  if method == "textDocument/didChange" or method == "textDocument/didClose" then
    require("tlsf.view").refresh_dependents(params.textDocument.uri)
  end
  -- Neovim 0.11 does not fetch lenses after an edit, and the server asks only if it has a verdict.
  if method == "textDocument/didSave" and not vim.lsp.codelens.enable then
    local saved = buffer_of(client, params.textDocument.uri)
    return saved and require("tlsf.lenses").refresh(saved)
  end
  if not is_opened and method ~= "textDocument/didChange" then
    return
  end
  local source = buffer_of(client, params.textDocument.uri)
  if not source then
    return
  elseif not is_opened then
    require("tlsf.overrides").follow_edit(source)
    return require("tlsf.view").follow_edit(source)
  end
  require("tlsf.overrides").restore(source, function(restored)
    require("tlsf.view").refresh_all(source)
    if restored then
      require("tlsf.parameters").show(source)
    end
  end)
end

--- A library or component of this document has changed.
---@param client vim.lsp.Client?
---@param uri string
function M.follow_imports(client, uri)
  local source = client and buffer_of(client, uri)
  if source then
    require("tlsf.view").follow_edit(source, true)
  end
end

return M
