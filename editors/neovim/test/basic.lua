-- The split with basic TLSF, overrides and exports.
local support = require("support")
local t = support.t
local test = support.test
local text_of = support.text_of
local rewrite = support.rewrite
local BASIC_BUFFER = support.BASIC_BUFFER
local BASIC = support.BASIC
local BASIC_BAR = support.BASIC_BAR
local NOTES = support.NOTES
local LINE = support.LINE
local HIGHLIGHTED = support.HIGHLIGHTED

test(":TlsfBasic refreshes on save and says when it is out of date", function(editor)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "(G ((req_1) -> (F (ack_1))));")
  t.equal(editor:lua(("return vim.bo[%s].modifiable"):format(BASIC_BUFFER)), false)

  editor:keys("/n = 2<CR>f2r3")
  editor:expect(BASIC_BAR, "out of date")
  editor:expect(BASIC, "req_2", true)
  editor:command("write")
  editor:expect(BASIC, "req_2")
  editor:expect(BASIC_BAR, "out of date", true)

  editor:keys("/n = 3<CR>f3rz:write<CR>")
  editor:expect(BASIC_BAR, "has 1 error")
  editor:expect(BASIC, "req_2")
end)

test(":TlsfBasic on a file with errors lists them", function(editor)
  editor:command("%s/W req/W nothing/ | TlsfBasic")
  editor:expect(BASIC, "nothing")
  editor:expect(BASIC, "MAIN", true)
end)

test("The source and its expansion lead to each other", function(editor)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "GUARANTEE")
  editor:keys("/&&.*served<CR>")
  editor:expect(HIGHLIGHTED, "(F (ack_0))));\n    (G ((req_1)")
  editor:expect(HIGHLIGHTED, " W ", true)
  editor:keys("<C-w>l/ W <CR>gd")
  editor:expect(LINE, "!ack[0] W req[0];")
end)

test(":TlsfSet overrides and resets, and the split keeps its place", function(editor)
  editor:command("TlsfBasic | TlsfSet n=40")
  editor:expect(BASIC, "req_39")
  editor:expect(NOTES, "n = 40 (overridden)")
  editor:keys("<C-w>l200Gzt:TlsfSet n=41<CR>")
  editor:expect(BASIC, "req_40")
  t.equal(editor:lua("return vim.fn.line('w0')"), 200)
  t.equal(editor:lua("return vim.fn.getcompletion('TlsfSet ', 'cmdline')"), { "n=" })

  editor:command("TlsfSet!")
  editor:expect(BASIC, "req_2", true)
  editor:command("TlsfSet n=two")
  editor:expect(NOTES, "expected NAME=NUMBER")
  editor:command("TlsfSet n=-1")
  editor:expect(NOTES, '(0 or more) or NAME=, not "n=-1"')
  editor:command("TlsfSet clients=3")
  editor:expect(NOTES, "clients")
end)

test("A huge expansion is cut, and the split says so", function(editor)
  editor:command("TlsfBasic | TlsfSet n=500")
  editor:expect(BASIC_BAR, "cut short")
end)

test("The code action opens the split", function(editor)
  editor:lua([[
    vim.lsp.buf.code_action({
      apply = true,
      filter = function(action) return vim.inspect(action):find("tlsf.openBasic") end,
    })
  ]])
  editor:expect(BASIC, "req_1")
end)

test("The split can be closed, and goes with its source", function(editor)
  editor:command("TlsfBasic")
  editor:keys("<C-w>lq")
  editor:expect(BASIC_BUFFER, "-1")
  editor:command("write | TlsfBasic")
  editor:command("edit")
  editor:expect(BASIC, "req_1")
  editor:command("bdelete")
  editor:expect(BASIC_BUFFER, "-1")
end)

test("Overrides outlive a reload, a closed buffer and a restart", function(editor, folder)
  local function expect_override()
    editor:expect(NOTES, "n = 5 (overridden)")
    editor:lua("notes = {}")
    editor:command("TlsfBasic")
    editor:expect(BASIC_BAR, "n = 5 (overridden)")
    editor:expect(BASIC, "req_4")
  end
  editor:command("TlsfSet n=5")
  expect_override()
  editor:command("edit")
  expect_override()
  editor:command("bwipeout | edit " .. vim.fn.fnameescape(folder .. "/spec.tlsf"))
  expect_override()
  editor:lua("vim.lsp.get_clients()[1]:stop(true)")
  editor:expect("#vim.lsp.get_clients()", "0")
  editor:command("edit")
  expect_override()
  editor:stop()
  editor:launch()
  expect_override()
end)

test("The override of a parameter that is gone is dropped alone", function(editor, folder)
  editor:command("%s/n = 2;/n = 2; m = 1;/ | write | TlsfSet n=3 m=4")
  editor:expect(NOTES, "m = 4 (overridden)")
  editor:lua("notes = {}")
  rewrite(folder .. "/spec.tlsf", " m = 1;", "")
  editor:command("edit")
  editor:expect(NOTES, "n = 3 (overridden)")
end)

test("An override follows its parameter through a rename, saved or discarded", function(editor)
  editor:command("TlsfBasic | TlsfSet n=5")
  editor:expect(BASIC, "req_4")
  for _, case in ipairs({ { "edit!", "n = 5 (overridden)" }, { "write | edit", "size = 5 (overridden)" } }) do
    editor:lua("vim.fn.search('n = 2', 'cw') vim.lsp.buf.rename('size')")
    editor:expect("vim.b.tlsf_overrides", "size = 5")
    editor:lua("notes = {}")
    editor:command(case[1])
    editor:expect(NOTES, case[2])
    editor:expect(BASIC_BAR, case[2])
  end
end)

test("The split says when its source is moved away", function(editor, folder)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "req_1")
  assert(vim.uv.fs_rename(editor.file, folder .. "/moved.tlsf"))
  editor:expect(BASIC_BAR, "moved or deleted")
  assert(vim.uv.fs_rename(folder .. "/moved.tlsf", editor.file))
  editor:expect(BASIC_BAR, "out of date", true)
end)

test("The split and the overrides follow a source that is renamed", function(editor, folder)
  editor:command("TlsfBasic | TlsfSet n=3")
  editor:expect(BASIC, "req_2")
  editor:command("%s/req\\>/ask/g | saveas " .. vim.fn.fnameescape(folder .. "/new.tlsf"))
  editor:expect(BASIC, "ask_2")
  editor:expect(("vim.fn.bufname(%s)"):format(BASIC_BUFFER), "new.tlsf")
  editor:expect(BASIC_BAR, "out of date", true)
end)

test("The split follows a change on disk, an undo and discarded edits", function(editor, folder)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "req_1")
  rewrite(folder .. "/spec.tlsf", "n = 2", "n = 2 + 1")
  editor:command("checktime")
  editor:expect(BASIC, "req_2")
  for _, discard in ipairs({ "undo", "edit!" }) do
    editor:command("%s/n = 2 + 1/n = 4/ | TlsfBasic")
    editor:expect(BASIC, "req_3")
    editor:command(discard)
    editor:expect(BASIC, "req_3", true)
    editor:expect(BASIC_BAR, "out of date", true)
  end
end)

test("An edit from another window marks the split, which then leads nowhere", function(editor)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "GUARANTEE")
  editor:command("wincmd l")
  editor:lua([[vim.api.nvim_buf_set_lines(vim.b.tlsf_source, 0, 0, true, { "", "" })]])
  editor:expect(BASIC_BAR, "out of date")
  editor:keys("/ W <CR>gd")
  editor:expect(NOTES, "out of date")
  editor:expect("vim.fn.bufname()", "tlsf://basic")
end)

test(":TlsfExport shows another format", function(editor)
  t.equal(editor:lua("return vim.fn.getcompletion('TlsfExport prom', 'cmdline')"), { "promela" })
  editor:command("TlsfExport promela")
  editor:expect(text_of("'^tlsf://export'"), "<>")
end)
