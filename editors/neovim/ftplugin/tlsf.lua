if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://"
vim.opt_local.iskeyword:append({ "'", "@-@" })
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")

vim.b.undo_ftplugin = "setlocal commentstring< comments< iskeyword< formatoptions<"

-- Colour schemes know nothing of inputs and outputs.
vim.api.nvim_set_hl(0, "@lsp.mod.input.tlsf", { link = "Identifier", default = true })
vim.api.nvim_set_hl(0, "@lsp.mod.output.tlsf", { link = "String", default = true })
vim.api.nvim_set_hl(0, "@lsp.type.typeParameter.tlsf", { link = "Constant", default = true })
