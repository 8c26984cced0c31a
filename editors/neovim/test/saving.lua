-- The preview that is written on save.
local support = require("support")
local t = support.t
local test = support.test
local text_of = support.text_of
local NOTES = support.NOTES

local ON_SAVE = { settings = { tlsf = { preview = { onSave = true } } } }

local function expect_file(editor, file, text)
  editor:expect(("vim.uv.fs_stat(%q) and vim.fn.readfile(%q)"):format(file, file), text)
end

test("preview.onSave writes the saved text, with its own values", function(editor, folder)
  editor:command("TlsfSet n=5")
  editor:expect(NOTES, "overridden")
  editor:command("%s/n = 2/n = 3/ | write | %s/n = 3/n = 4/")
  expect_file(editor, folder .. "/spec.basic.tlsf", '"    req_2;", "  }"')
end, ON_SAVE)

test("preview.onSave writes its file after :wq", function(editor, folder)
  editor:command("%s/n = 2/n = 99/ | write")
  editor:stop()
  editor:launch()
  expect_file(editor, folder .. "/spec.basic.tlsf", "req_98;")
end, ON_SAVE)

test("An export under the preview's name is no trouble", function(editor, folder)
  local basic = folder .. "/spec.basic.tlsf"
  editor:command("TlsfExport basic")
  editor:expect(text_of("'^tlsf://export'"), "req_1")
  editor:command(("wincmd l | write %s | edit %s"):format(vim.fn.fnameescape(basic), vim.fn.fnameescape(basic)))
  editor:expect("#vim.lsp.get_clients({ bufnr = 0 })", "1")
  editor:command("write | bwipeout | %s/n = 2/n = 3/ | write")
  expect_file(editor, basic, "req_2")
  t.equal(vim.uv.fs_stat(folder .. "/spec.basic.basic.tlsf"), nil)
end, ON_SAVE)
