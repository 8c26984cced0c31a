-- Explanations, plays, scenarios and controllers.
local support = require("support")
local t = support.t
local plugin = support.plugin
local test = support.test
local text_of = support.text_of
local TRACE = support.TRACE
local DIAGNOSTICS = support.DIAGNOSTICS
local NOTES = support.NOTES
local LINE = support.LINE

local JUNCTION = { file = "junction.tlsf", settings = { tlsf = { realizability = { budget = 600 } } } }

test("Realizability: a core is marked, explained and repaired", function(editor)
  local explanation = text_of("'^tlsf://explanation'")
  editor:expect(DIAGNOSTICS, "in ASSUME, a controller exists")
  t.equal(editor:lua("return vim.tbl_map(function(each) return each.lnum end, vim.diagnostic.get(0))"), { 22, 26 })
  editor:command("TlsfExplain")
  editor:expect(explanation, "The environment wins")
  editor:keys("<C-w>j/line 27<CR><CR>")
  editor:expect(LINE, "G F (light == GREEN);")
  editor:lua([[
    vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find("G F !train") end })
  ]])
  editor:expect(text_of("'%'"), "G F !train;")
  editor:command("write")
  editor:expect(explanation, "Realizable.")
  editor:expect(DIAGNOSTICS, "unrealizable", true)
end, JUNCTION)

test("Realizability: the explanation applies a repair, and leads to a play", function(editor)
  local explanation = text_of("'^tlsf://explanation'")
  editor:command("TlsfExplain")
  editor:expect(explanation, "Play this")
  editor:keys("<C-w>j/G F !train<CR><CR>")
  editor:expect(text_of("'%'"), "G F !train;")
  editor:expect(explanation, "Realizable.")
  editor:keys("u")
  editor:expect(explanation, "Play this")
  editor:keys("<C-w>j/Play this<CR><CR>")
  editor:expect(text_of("'^tlsf://play'"), "Step 0")
end, JUNCTION)

test("Realizability: with the help's setup, the lenses show the verdict of each save", function(editor)
  editor:lua(t.read(plugin .. "/doc/tlsf.txt"):match("only when asked: >lua\n(.-)\n<\n"))
  editor:command("bwipeout | edit " .. vim.fn.fnameescape(editor.file))
  local drawn = "vim.cmd.redraw() and vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })"
  editor:expect(drawn, '"Unrealizable"')
  editor:command("23delete")
  if vim.fn.has("nvim-0.12") == 1 then
    editor:expect(drawn, '"Unrealizable"', true)
  end
  editor:command("write")
  editor:expect(drawn, '"Realizable"')
  editor:expect(drawn, '"Play"')
end, JUNCTION)

test("Realizability: a play marks what a move breaks", function(editor)
  local play = text_of("'^tlsf://play'")
  local marks =
    "vim.api.nvim_buf_get_extmarks(1, vim.api.nvim_create_namespace('tlsf.play'), 0, -1, { details = true })"
  editor:command("TlsfPlay")
  editor:expect(play, "Step 0: the environment sets `train=1`")
  t.equal(editor:lua("return vim.fn.getcompletion('TlsfPlay bell li', 'cmdline')"), { "light=RED", "light=GREEN" })
  editor:keys("mbell GREEN<CR>")
  editor:expect(play, "Step 0 breaks your guarantee:\n  line 23")
  editor:expect(marks, ", 22, 0")
  editor:expect(marks, "TlsfBrokenLine")
  editor:keys("u")
  editor:expect(play, "You have `light=RED bell=0`")
  editor:expect(marks, ", 22, 0", true)
  editor:keys("mBLUE<CR>")
  editor:expect(NOTES, "no signal `BLUE`")
  editor:keys("mbell<CR>..")
  editor:expect(play, "Step 3: ")
  editor:expect(play, "The loop leaves your guarantee unmet:\n  line 27")
  editor:expect(marks, ", 26, 0")
  editor:expect(marks, "TlsfBrokenLine", true)
  editor:keys("R")
  editor:expect(play, "Step 0: ")
  editor:keys("mGREEN<CR>")
  editor:expect(marks, ", 22, 0")
  editor:keys("q")
  editor:expect(marks, ", 22, 0", true)
  editor:command("TlsfPlay")
  editor:expect(play, "Step 1: ")
  editor:command("wincmd k | 23delete | write")
  editor:expect(play, "You are the environment")
end, JUNCTION)

test("Realizability: a play lasts as long as the meaning", function(editor)
  local play = text_of("'^tlsf://play'")
  local function move_to(step)
    editor:command("TlsfPlay bell")
    editor:expect(play, ("Step %d: "):format(step))
  end
  editor:command("TlsfPlay")
  editor:expect(play, "Step 0: ")
  editor:command("wincmd k | 23delete")
  editor:command("undo")
  move_to(1)
  editor:command("0put ='// A comment'")
  move_to(2)
  editor:lua([[
    local settings = { tlsf = { realizability = { budget = 700 } } }
    vim.lsp.get_clients()[1]:notify("workspace/didChangeConfiguration", { settings = settings })
  ]])
  move_to(3)
  editor:command("bwipeout!")
  editor:expect("vim.fn.bufnr('^tlsf://play')", "-1")
  editor:command("edit " .. vim.fn.fnameescape(editor.file) .. " | TlsfPlay")
  editor:expect(play, "Step 3: ")
  t.equal(editor:lua("return " .. NOTES), "")

  editor:command("wincmd k | %s/bell <-> train/bell -> train/ | write")
  editor:expect(play, "P replay")
  editor:keys("<C-w>jP")
  editor:expect(play, "Step 3: ")
end, JUNCTION)

test("Realizability: a repair fits the file's own parameters", function(editor)
  local titles = [[vim.tbl_map(function(action) return action.title end,
    vim.lsp.get_clients()[1]:request_sync("textDocument/codeAction",
      vim.tbl_extend("error", vim.lsp.util.make_range_params(0, "utf-8"), { context = { diagnostics = {} } }),
      60000, 0).result or {})]]
  editor:command("call cursor(25, 5)")
  editor:expect(titles, "!busy[1]")
  editor:command("TlsfSet n=4")
  editor:expect(NOTES, "n = 4 (overridden)")
  editor:command("TlsfExplain")
  editor:expect(text_of("'^tlsf://explanation'"), "The environment wins")
  editor:expect(titles, "unrealizable")
  editor:expect(titles, "busy[3]", true)
end, { file = "queue.tlsf", settings = JUNCTION.settings })

test("Scenarios: a new file passes, and a run that is kept as FORBID fails", function(editor)
  local tests, lamp = text_of("'^tlsf://tests'"), vim.fn.fnameescape(vim.fs.dirname(editor.file) .. "/a lamp.tlsf")
  editor:command("TlsfNew " .. vim.fn.fnameescape(editor.file))
  editor:expect(NOTES, "it exists already")
  editor:command("TlsfNew " .. lamp)
  editor:expect(text_of("'%'"), '"a lamp"')
  editor:command("TlsfTrace")
  editor:expect(TRACE, "repeat")
  editor:keys("<C-w>jgF")
  editor:expect(text_of("'%'"), '"run 1"')
  editor:command("write | TlsfTest")
  editor:expect(tests, "3 tests: 2 passed, 1 failed")
  editor:expect(DIAGNOSTICS, "scenario-failed")
end, { settings = JUNCTION.settings })

test("Realizability: an exported controller comes with its caveats", function(editor)
  local told = "vim.fn.execute('messages') .. " .. NOTES
  editor:command("%s/ASSERT/ASSUME { G F ack[0]; } ASSERT/ | TlsfExportController aag")
  editor:expect(told, "assumptions")
  editor:expect(told, "unsaved")
end)

test("Realizability: :TlsfExportController shows a controller", function(editor)
  t.equal(editor:lua("return vim.fn.getcompletion('TlsfExportController v', 'cmdline')"), { "verilog" })
  editor:command("TlsfExportController verilog")
  editor:expect(text_of("'^tlsf://controller'"), "endmodule")
end)

test("Realizability: :TlsfExportController takes preferences", function(editor)
  editor:command("TlsfExportController c !ack[0]; X ack[1]")
  editor:expect(text_of("'^tlsf://controller'") .. " .. " .. NOTES, "must speak of one step")
  editor:command("TlsfExportController c !ack[0]; !ack[1] OR ack[0]")
  editor:expect(text_of("'^tlsf://controller'"), "controller_step")
end)

test("Realizability: controllers and monitors are exported in every format", function(editor)
  local marks = {
    aag = "i0 ",
    c = "#include",
    dot = "digraph",
    hoa = "--BODY--",
    python = "def step(",
    verilog = "endmodule",
  }
  for command, name in pairs({ TlsfExportController = "controller", TlsfExportMonitor = "monitor" }) do
    local formats = editor:lua(("return vim.fn.getcompletion('%s ', 'cmdline')"):format(command))
    t.equal(#formats, vim.tbl_count(marks))
    for _, format in ipairs(formats) do
      editor:command(command .. " " .. format)
      editor:expect(text_of(("'^tlsf://%s'"):format(name)), marks[format])
    end
  end
  editor:command("TlsfExport sva")
  editor:expect(text_of("'^tlsf://export'"), "assert property")
end)
