-- TLSF=/path/to/tlsf nvim --clean -l run.lua
local t = dofile(vim.fs.dirname(arg[0]) .. "/../../testing/runner.lua")
local plugin = t.editors .. "/neovim"
local Editor = dofile(plugin .. "/test/editor.lua")

local function text_of(buffer)
  return ("table.concat(vim.fn.getbufline(%s, 1, '$'), '\\n')"):format(buffer)
end

local BASIC_BUFFER = "vim.fn.bufnr('^tlsf://basic')"
local BASIC = text_of(BASIC_BUFFER)
local BASIC_BAR = ("vim.wo[vim.fn.bufwinid(%s)].winbar"):format(BASIC_BUFFER)
local TRACE = text_of("'^tlsf://trace'")
local TRACE_BAR = "vim.wo[vim.fn.bufwinid(vim.fn.bufnr('^tlsf://trace'))].winbar"
local HOVER = text_of("vim.fn.winbufnr(vim.b.lsp_floating_preview or -1)")
local DIAGNOSTICS = "vim.diagnostic.get(0)"
local NOTES = "table.concat(notes, '\\n')"
local LINE = "vim.fn.getline('.')"
local HIGHLIGHTED = ([[
  vim.iter(vim.api.nvim_buf_get_extmarks(%s, vim.api.nvim_create_namespace('tlsf.cursor'), 0, -1, { details = true }))
    :map(function(mark) return vim.fn.getbufline(%s, mark[2] + 1, mark[4].end_row + 1) end):flatten():join('\n')
]]):format(BASIC_BUFFER, BASIC_BUFFER)

local function test(name, body, options)
  options = options or {}
  t.test(name, function()
    -- The space and the `%` must survive URIs and the window bar.
    local folder = vim.fn.tempname() .. " 100%"
    vim.fn.mkdir(folder)
    local file = folder .. "/spec.tlsf"
    assert(vim.uv.fs_copyfile(t.editors .. "/testing/" .. (options.file or "arbiter.tlsf"), file))
    local config = { cmd = { options.binary or vim.env.TLSF, "lsp" }, settings = options.settings }
    local editor = Editor.start(plugin, file, config)
    local ok, failure = pcall(function()
      if not options.binary then
        editor:expect("#vim.lsp.get_clients({ bufnr = 0 })", "1")
      end
      body(editor, folder)
    end)
    editor:stop()
    assert(ok, failure)
  end)
end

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

local function rewrite(file, old, new)
  vim.fn.writefile(vim.split(t.read(file):gsub(vim.pesc(old), new), "\n"), file, "b")
end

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

test("Contradictions show whenever the text is the saved one", function(editor, folder)
  rewrite(folder .. "/spec.tlsf", "!ack[0] W req[0]", "ack[0] && ack[1]")
  editor:command("checktime")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees")
  editor:keys("O<Esc>")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees", true)
  editor:keys("u")
  editor:expect(DIAGNOSTICS, "contradictory-guarantees")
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

test(":TlsfExport shows another format", function(editor)
  t.equal(editor:lua("return vim.fn.getcompletion('TlsfExport prom', 'cmdline')"), { "promela" })
  editor:command("TlsfExport promela")
  editor:expect(text_of("'^tlsf://export'"), "<>")
end)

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

t.finish("neovim " .. tostring(vim.version()))
