--- Fetches the code lenses again after a change that was no edit, if the user has them on.
local codelens = vim.lsp.codelens

local M = {}

local RETRY_MS = 100

---@param buffer integer
---@return boolean
local function is_fetching(buffer)
  local client = require("tlsf.server").client(buffer)
  return vim.iter(vim.tbl_values(client and client.requests or {})):any(function(request)
    return request.bufnr == buffer and request.method == "textDocument/codeLens" and request.type == "pending"
  end)
end

---@param buffer integer
function M.refresh(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  elseif codelens.enable then
    -- Neovim 0.12 ignores the server's request for this once the buffer has been edited.
    if codelens.is_enabled({ bufnr = buffer }) then
      codelens.enable(false, { bufnr = buffer })
      codelens.enable(true, { bufnr = buffer })
    end
  elseif vim.b[buffer].tlsf_wants_lenses then
    -- Neovim 0.11 ignores a refresh while another is under way.
    vim.defer_fn(function()
      if is_fetching(buffer) then
        M.refresh(buffer)
      elseif vim.api.nvim_buf_is_loaded(buffer) then
        codelens.refresh({ bufnr = buffer })
      end
    end, RETRY_MS)
  end
end

return M
