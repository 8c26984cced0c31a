-- Contradictions, runs and comparisons.
local support = require("support")
local test = support.test
local text_of = support.text_of
local rewrite = support.rewrite
local TRACE = support.TRACE
local TRACE_BAR = support.TRACE_BAR
local DIAGNOSTICS = support.DIAGNOSTICS
local NOTES = support.NOTES
local LINE = support.LINE

test("Contradictions show whenever the text is the saved one", function(editor, folder)
  rewrite(folder .. "/spec.tlsf", "!ack[0] W req[0]", "ack[0] && ack[1]")
  editor:command("checktime")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees")
  editor:keys("O<Esc>")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees", true)
  editor:keys("u")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees")
end)

test(":TlsfTrace shows a run, or what forbids one", function(editor)
  editor:command("TlsfTrace")
  editor:expect(TRACE, "req")
  editor:command("TlsfTrace F (ack[0] && ack[1])")
  editor:expect(TRACE, "i = 0, j = 1")
  editor:expect(TRACE_BAR, "n = 2")
  editor:keys("<C-w>j/`<CR>")
  editor:expect("vim.fn.synconcealed(vim.fn.line('.'), vim.fn.col('.'))[1]", "1")
  editor:keys("<CR>")
  editor:expect(LINE, "!(ack[i] && ack[j]);")
  editor:command("TlsfTrace nothing || req[0]")
  editor:expect(TRACE, "nothing")
end)

local COMPARISON = text_of("'^tlsf://comparison'")

test(":TlsfCompare follows the typing and the saved file", function(editor)
  editor:lua([[
    vim.lsp.buf.code_action({
      apply = true,
      filter = function(action) return vim.inspect(action):find("tlsf.openComparison") end,
    })
  ]])
  editor:expect(COMPARISON, "EQUIVALENT")
  editor:keys("31GIF ack[1]; <Esc>gg")
  editor:expect(COMPARISON, "STRONGER\nspec.tlsf allows fewer traces than spec.tlsf (saved).")
  editor:expect(COMPARISON, "`F ack[1]`")
  editor:keys("<C-w>j/line 31<CR><CR>")
  editor:expect(LINE, "F ack[1]; !ack[0]")
  editor:command("write")
  editor:expect(COMPARISON, "EQUIVALENT")
  editor:command("31delete")
  editor:expect(COMPARISON, "WEAKER")
  editor:keys("<C-w>j/line 31<CR><CR>")
  editor:expect(NOTES, "about the saved file")
end)

test(":TlsfCompare FILE follows that file, and leads to it", function(editor, folder)
  local other = folder .. "/other one.tlsf"
  editor:command("TlsfCompare " .. vim.fn.fnameescape(other))
  editor:expect(COMPARISON, "other one.tlsf cannot be read")
  assert(vim.uv.fs_copyfile(folder .. "/spec.tlsf", other))
  editor:expect(COMPARISON, "EQUIVALENT")
  rewrite(other, "W req[0];", "W req[0];\n    G F ack[1];")
  editor:expect(COMPARISON, "In other one.tlsf, it violates")
  editor:expect("vim.wo[vim.fn.win_getid(2)].winbar", "working", true)
  editor:keys("<C-w>j/line 32<CR><CR>")
  editor:expect(LINE, "G F ack[1];")
  editor:expect("#vim.lsp.get_clients({ bufnr = 0 })", "1")
  editor:keys("dd")
  editor:expect(COMPARISON, "EQUIVALENT")
  editor:command("bdelete!")
  editor:expect(COMPARISON, "WEAKER")
end)
