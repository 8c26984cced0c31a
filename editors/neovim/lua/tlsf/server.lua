--- Questions to the language server.
local M = {}

local NOT_ATTACHED = "the tlsf server is not attached to this buffer; see :checkhealth tlsf"
local COMPLETION_TIMEOUT_MS = 2000

---@param message string
function M.report(message)
  vim.notify("tlsf: " .. message, vim.log.levels.ERROR)
end

---@param source integer
---@return vim.lsp.Client?
function M.client(source)
  return vim.lsp.get_clients({ name = "tlsf", bufnr = source })[1]
end

---@param source integer
---@return string
function M.encoding(source)
  local client = M.client(source)
  return client and client.offset_encoding or "utf-16"
end

--- Tells the user if there is no server, after waiting for one that is still starting.
---@param source integer
---@return boolean
function M.check_attached(source)
  local expected = vim.bo[source].filetype == "tlsf"
  local attached = vim.wait(expected and 3000 or 0, function()
    return M.client(source) ~= nil
  end, 20)
  if not attached then
    M.report(NOT_ATTACHED)
  end
  return attached
end

---@param source integer
---@param name string a request such as `tlsf/preview`, or a command such as `tlsf.export`
---@param arguments table
---@return string method, table params
local function message(source, name, arguments)
  local params = vim.tbl_extend("keep", arguments, { uri = vim.uri_from_bufnr(source) })
  if name:find("/") then
    return name, params
  end
  return "workspace/executeCommand", { command = name, arguments = { params } }
end

--- Asks about a buffer, again if an edit overtakes the request.
---@param source integer
---@param name string
---@param arguments table
---@param on_answer fun(failure: string?, answer: any)
---@return fun()? cancel after which `on_answer` is not called
function M.ask(source, name, arguments, on_answer)
  local cancelled, client, pending = false, nil, nil
  local function send()
    client = vim.api.nvim_buf_is_loaded(source) and M.client(source)
    if not client then
      return on_answer(NOT_ATTACHED)
    end
    local method, params = message(source, name, arguments)
    pending = select(
      2,
      client:request(method, params, function(failure, answer)
        pending = nil
        if cancelled then
          return
        elseif failure and failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
          return send()
        end
        on_answer(failure and failure.message, answer)
      end, source)
    )
  end
  send()
  if not client then
    return nil
  end
  return function()
    cancelled = true
    if client and pending then
      client:cancel_request(pending)
    end
  end
end

--- For completion: the `name` of each entry of a list, or nothing if the server does not answer.
---@param source integer
---@param name string
---@return string[]
function M.names(source, name)
  local client = M.client(source)
  local method, params = message(source, name, {})
  local reply = client and client:request_sync(method, params, COMPLETION_TIMEOUT_MS, source)
  return vim.tbl_map(function(entry)
    return entry.name
  end, reply and reply.result or {})
end

return M
