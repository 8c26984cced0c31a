-- `:checkhealth`, with a server and without.
local support = require("support")
local test = support.test
local text_of = support.text_of
local NOTES = support.NOTES

test(":checkhealth finds the server", function(editor)
  editor:command("checkhealth tlsf")
  editor:expect(text_of("'%'"), "OK the server is running")
  editor:expect(text_of("'%'"), "ERROR", true)
end)

test("Without a server, commands and :checkhealth say what to do", function(editor)
  editor:command("TlsfBasic")
  editor:expect(NOTES, ":checkhealth tlsf")
  editor:command("checkhealth tlsf")
  editor:expect(text_of("'%'"), "cargo install")
end, { binary = "no-such-tlsf" })
