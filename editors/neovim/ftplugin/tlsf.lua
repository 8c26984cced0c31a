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

-- Snippets and the server's formatting go by these, and so indent as `tlsf fmt` does.
if vim.g.tlsf_recommended_style ~= 0 and vim.g.tlsf_recommended_style ~= false then
  vim.bo.expandtab = true
  vim.bo.shiftwidth = 2
  vim.bo.softtabstop = 2
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " expandtab< shiftwidth< softtabstop<"
end

-- Colour schemes know nothing of inputs and outputs.
vim.api.nvim_set_hl(0, "@lsp.mod.input.tlsf", { link = "Identifier", default = true })
vim.api.nvim_set_hl(0, "@lsp.mod.output.tlsf", { link = "String", default = true })
vim.api.nvim_set_hl(0, "@lsp.type.typeParameter.tlsf", { link = "Constant", default = true })
