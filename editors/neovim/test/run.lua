-- TLSF=/path/to/tlsf nvim --clean -l run.lua
package.path = vim.fs.dirname(arg[0]) .. "/?.lua;" .. package.path

for _, feature in ipairs({ "editing", "basic", "libraries", "saving", "proofs", "realizability", "health" }) do
  require(feature)
end

require("support").t.finish("neovim " .. tostring(vim.version()))
