-- Colours, indentation, snippets, diagnostics and hovers.
local support = require("support")
local t = support.t
local plugin = support.plugin
local test = support.test
local text_of = support.text_of
local HOVER = support.HOVER
local DIAGNOSTICS = support.DIAGNOSTICS
local LINE = support.LINE

test("The syntax file colours without a server", function(editor)
  local expected = {
    GUARANTEE = "tlsfSection",
    [' G"'] = "tlsfString",
    still = "tlsfBlockComment",
    MAIN = "tlsfSection",
    IMPORT = "tlsfSection",
    COMPONENTS = "tlsfSection",
    FORBID = "tlsfSection",
    ["*;"] = "tlsfBits",
    ["X'"] = "",
    Gate = "",
    ["next("] = "tlsfBuiltin",
    ["..5"] = "tlsfOperator",
    ["5;"] = "tlsfNumber",
    ["U Gate"] = "tlsfTemporal",
    ["&&["] = "tlsfBig",
    ["&& "] = "tlsfOperator",
    ["// line"] = "tlsfLineComment",
  }
  for text, group in pairs(expected) do
    local found = editor:lua(
      [[
      vim.fn.search("\\V\\C" .. ..., "cw")
      return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
      ]],
      text
    )
    t.equal({ text, found }, { text, group })
  end
end, { file = "colours.tlsf", binary = "no-such-tlsf" })

test("Comments, indentation and help", function(editor, folder)
  editor:command("%left | normal gg=G")
  t.equal(editor:lua("return " .. text_of("'%'")) .. "\n", t.read(folder .. "/spec.tlsf"))
  editor:keys("/n = 2<CR>gcc")
  editor:expect(LINE, "    // n = 2;")
  editor:command("help :TlsfSet")
  editor:expect(LINE, "*:TlsfSet*")
end)

test("With the README's setup, snippets expand and indent as fmt does", function(editor)
  editor:lua(t.read(plugin .. "/README.md"):match("## Snippets.-```lua\n(.-)```"))
  editor:command("edit empty.tlsf")
  editor:expect("#vim.lsp.get_clients({ bufnr = 0 })", "1")
  local function take(keys, label)
    editor:keys(keys .. "<C-x><C-o>")
    editor:expect("vim.fn.complete_info({ 'items' })", label)
    editor:keys("<C-y>")
  end
  editor:command("set completeopt=menuone")
  take("ispecifi", "specification")
  editor:expect(text_of("'%'"), "\n    request;\n")
  editor:keys("<Esc>:lua vim.snippet.stop()<CR>")
  take("/GUARANTEE<CR>O<CR><Up><C-f>ASSUME", "ASSUME")
  editor:keys("G F request;<Esc>")
  editor:expect(text_of("'%'"), "\n  ASSUME {\n    G F request;\n  }\n")
  local text = editor:lua("return " .. text_of("'%'"))
  t.equal(vim.trim(vim.fn.system({ vim.env.TLSF, "fmt", "-" }, text)), vim.trim(text))
end)

test("A typo gets a diagnostic, which goes with the typo", function(editor)
  editor:keys("/W req<CR>wcwreqq<Esc>")
  editor:expect(DIAGNOSTICS, "unknown-name")
  editor:keys("u")
  editor:expect(DIAGNOSTICS, "unknown-name", true)
end)

test("A hover shows the expansion", function(editor)
  editor:keys("/&&.*served<CR>K")
  editor:expect(HOVER, "req[1] -> F ack[1]")
end)

test("The snippet mutex has the form that its section needs", function(editor)
  editor:command("set completeopt=menuone")
  editor:lua("vim.lsp.completion.enable(true, vim.lsp.get_clients()[1].id, 0)")
  for section, form in pairs({ ASSERT = "  &&[0 <= i < SIZEOF bus", GUARANTEE = "  G (&&[0 <= i < SIZEOF bus" }) do
    editor:keys(("<Esc>/%s<CR>omute<C-x><C-o>"):format(section))
    editor:expect("vim.fn.complete_info({ 'items' })", "mutex")
    editor:keys("<C-y>")
    editor:expect(LINE, form)
    editor:keys("<Esc>:lua vim.snippet.stop()<CR>")
  end
end)
