if vim.g.loaded_tlsf or vim.fn.has("nvim-0.11") == 0 then
  return
end
vim.g.loaded_tlsf = true

--- Defines a command whose work is done by `run` and `complete` of a module, loaded on first use.
---@param name string
---@param module string
---@param options vim.api.keyset.user_command
local function command(name, module, options)
  ---@return integer
  local function source()
    return vim.b.tlsf_source or vim.api.nvim_get_current_buf()
  end
  local function complete_word(prefix)
    local complete = require(module).complete
    return vim.tbl_filter(function(word)
      return vim.startswith(word, prefix)
    end, complete and complete(source()) or {})
  end
  if options.nargs then
    options.complete = options.complete or complete_word
  end
  vim.api.nvim_create_user_command(name, function(call)
    if require("tlsf.server").check_attached(source()) then
      require(module).run(source(), call)
    end
  end, options)
end

command("TlsfBasic", "tlsf.basic", { nargs = "?", bar = true, desc = "Show the basic TLSF" })
command("TlsfTrace", "tlsf.trace", { nargs = "?", desc = "Show a run as a timing diagram" })
command("TlsfCompare", "tlsf.comparison", {
  nargs = "?",
  bar = true,
  complete = "file",
  desc = "Compare the meaning with the saved file or another",
})
command("TlsfExplain", "tlsf.explanation", { bar = true, desc = "Explain whether a controller exists" })
command("TlsfTest", "tlsf.tests", { bar = true, desc = "Show the scenarios and findings" })
command("TlsfPlay", "tlsf.play", { nargs = "*", bar = true, desc = "Play against the winner, or make a move" })
command("TlsfExportController", "tlsf.controller", { nargs = 1, bar = true, desc = "Show a controller" })
command("TlsfExportMonitor", "tlsf.monitor", { nargs = 1, bar = true, desc = "Show a monitor" })
command("TlsfExport", "tlsf.export", { nargs = 1, bar = true, desc = "Show another format" })
command("TlsfSet", "tlsf.parameters", {
  nargs = "*",
  bang = true,
  bar = true,
  desc = "Override parameters",
})

vim.api.nvim_create_user_command("TlsfNew", function(call)
  require("tlsf.new").run(call)
end, { nargs = 1, bar = true, complete = "file", desc = "Create a specification to start from" })

local group = vim.api.nvim_create_augroup("tlsf", {})

-- Neovim 0.11 has no switch for lenses, and the user's first request may bring none.
vim.api.nvim_create_autocmd("LspRequest", {
  group = group,
  callback = function(event)
    local is_ours = vim.api.nvim_buf_is_loaded(event.buf) and vim.bo[event.buf].filetype == "tlsf"
    if is_ours and event.data.request.method == "textDocument/codeLens" then
      vim.b[event.buf].tlsf_wants_lenses = true
    end
  end,
})

-- On Linux, Neovim watches no files for a server. So the server reads the imported ones again
-- whenever another program has had its turn.
vim.api.nvim_create_autocmd({ "FocusGained", "ShellCmdPost", "TermLeave" }, {
  group = group,
  callback = function()
    for _, client in ipairs(package.loaded["vim.lsp"] and vim.lsp.get_clients({ name = "tlsf" }) or {}) do
      client:notify("workspace/didChangeWatchedFiles", { changes = {} })
    end
  end,
})

vim.api.nvim_create_autocmd("LspNotify", {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "tlsf" then
      require("tlsf.sync").on_notification(client, event.data.method, event.data.params)
    end
  end,
})
