---@type vim.lsp.Config
return {
  cmd = { "tlsf", "lsp" },
  filetypes = { "tlsf" },
  root_markers = { ".git" },
  -- The verdict on MAIN comes after the save, and Neovim 0.11 would not ask for it.
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  handlers = {
    ["workspace/codeLens/refresh"] = function(_, _, context)
      local client = vim.lsp.get_client_by_id(context.client_id)
      for buffer in pairs(client and client.attached_buffers or {}) do
        require("tlsf.lenses").refresh(buffer)
      end
      return vim.NIL
    end,
    ["$/tlsf/importsChanged"] = function(_, document, context)
      require("tlsf.sync").follow_imports(vim.lsp.get_client_by_id(context.client_id), document.uri)
    end,
  },
  -- Code actions and lenses open this plugin's splits, in place of the server's temporary files.
  commands = {
    ["tlsf.openBasic"] = function(command)
      local target = command.arguments[1]
      require("tlsf.basic").open(vim.uri_to_bufnr(target.uri), target.section)
    end,
    ["tlsf.openTrace"] = function(command)
      require("tlsf.trace").open(vim.uri_to_bufnr(command.arguments[1].uri), "")
    end,
    ["tlsf.openExplanation"] = function(command)
      require("tlsf.explanation").run(vim.uri_to_bufnr(command.arguments[1].uri))
    end,
    ["tlsf.openTests"] = function(command)
      require("tlsf.tests").run(vim.uri_to_bufnr(command.arguments[1].uri))
    end,
    ["tlsf.openPlay"] = function(command)
      require("tlsf.play").run(vim.uri_to_bufnr(command.arguments[1].uri))
    end,
    ["tlsf.openComparison"] = function(command)
      require("tlsf.comparison").open(vim.uri_to_bufnr(command.arguments[1].uri))
    end,
  },
}
