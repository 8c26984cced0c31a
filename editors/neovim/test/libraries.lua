-- Files that import others.
local support = require("support")
local t = support.t
local test = support.test
local rewrite = support.rewrite
local BASIC = support.BASIC
local DIAGNOSTICS = support.DIAGNOSTICS
local LINE = support.LINE

local function add_library(folder)
  assert(vim.uv.fs_copyfile(t.editors .. "/testing/library.tlsf", folder .. "/library.tlsf"))
end

test("Libraries: a rename changes both files", function(editor, folder)
  add_library(folder)
  editor:command("write")
  editor:expect(DIAGNOSTICS, "nonstandard")
  editor:expect(DIAGNOSTICS, "bad-import", true)
  editor:lua("vim.fn.search('answers(', 'cw') vim.lsp.buf.rename('replies')")
  editor:expect(LINE, "replies(req, ack)")
  editor:command("wall")
  assert(t.read(folder .. "/library.tlsf"):find("replies(p, q) =", 1, true))
end, { file = "importer.tlsf" })

test("Libraries: an importer and its split follow a change on disk", function(editor, folder)
  editor:expect(DIAGNOSTICS, "bad-import")
  add_library(folder)
  editor:command("silent !true")
  editor:expect(DIAGNOSTICS, "bad-import", true)
  editor:command("TlsfBasic")
  editor:expect(BASIC, "(F (ack))")
  rewrite(folder .. "/library.tlsf", "F q", "X q")
  editor:command("doautocmd FocusGained")
  editor:expect(BASIC, "(X (ack))")
end, { file = "importer.tlsf" })

test("Libraries: the built-in one opens read-only", function(editor)
  editor:lua("vim.fn.search('precedes(', 'cw') vim.lsp.buf.definition()")
  editor:expect(LINE, "precedes(cause, effect) =")
  t.equal(editor:lua("return vim.bo.readonly"), true)
end, { file = "importer.tlsf" })
