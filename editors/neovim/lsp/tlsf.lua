---@type vim.lsp.Config
return {
  cmd = { "tlsf", "lsp" },
  filetypes = { "tlsf" },
  root_markers = { ".git" },
  -- Code actions and lenses open this plugin's splits, in place of the server's temporary files.
  commands = {
    ["tlsf.openBasic"] = function(command)
      local target = command.arguments[1]
      require("tlsf.basic").open(vim.uri_to_bufnr(target.uri), target.section)
    end,
    ["tlsf.openTrace"] = function(command)
      require("tlsf.trace").open(vim.uri_to_bufnr(command.arguments[1].uri), "")
    end,
    ["tlsf.openComparison"] = function(command)
      require("tlsf.comparison").open(vim.uri_to_bufnr(command.arguments[1].uri))
    end,
  },
}
