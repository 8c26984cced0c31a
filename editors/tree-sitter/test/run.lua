-- Tests the committed parser and the queries with the tree-sitter library inside Neovim,
-- so that no generator is needed: nvim --clean -l run.lua PARSER.so [FOLDER...]
local t = dofile(vim.fs.dirname(arg[0]) .. "/../../testing/runner.lua")
local root = t.editors .. "/tree-sitter"

assert(vim.treesitter.language.add("tlsf", { path = arg[1] }))

local function parse(text)
  return vim.treesitter.get_string_parser(text, "tlsf"):parse()[1]:root()
end

local function without_layout(tree)
  return vim.trim((tree:gsub("[%w_]+: ", ""):gsub("%s+", " ")))
end

for _, file in ipairs(vim.fn.glob(root .. "/test/corpus/*.txt", true, true)) do
  local parts = vim.split("\n" .. t.read(file), "\n===+\n")
  for i = 2, #parts, 2 do
    t.test(parts[i], function()
      local source, tree = unpack(vim.split(parts[i + 1], "\n%-%-%-+\n"))
      t.equal(without_layout(parse(source):sexpr()), without_layout(tree))
    end)
  end
end

t.test("A mistake leaves the next section alone", function()
  local tree = parse("MAIN { ASSERT { a && && ; } GUARANTEE { G b; } }")
  assert(tree:has_error())
  t.equal(tree:child(0):named_child(1):has_error(), false)
end)

-- Each captured text, with its captures in the order of the query.
local function captures(name, text)
  local query = vim.treesitter.query.parse("tlsf", t.read(root .. "/queries/" .. name .. ".scm"))
  local found = {}
  for id, node in query:iter_captures(parse(text), text) do
    local captured = vim.treesitter.get_node_text(node, text)
    found[captured] = vim.list_extend(found[captured] or {}, { query.captures[id] })
  end
  return found
end

local sample = t.read(t.editors .. "/testing/colours.tlsf")
local expectations = {
  highlights = {
    GUARANTEE = "keyword",
    ['"a \\" G"'] = "string",
    ["/* outer /* inner */ still */"] = "comment.block",
    ["1*"] = "constant.numeric",
    ["X'"] = "variable",
    BUSY = "type.enum.variant",
    U = "keyword.control",
    EQ = "keyword.operator",
    pick = "function",
    next = "function.builtin",
    COMPONENTS = "keyword",
    FORBID = "keyword",
    patterns = "namespace",
    ['"delay.aag"'] = "string.special.path",
  },
  indents = { ["INPUTS { X'; Gate; r[2]; }"] = "indent", ["}"] = "outdent" },
  locals = { k = "local.definition.variable.parameter" },
  textobjects = {
    ["k EQ 7 : true otherwise : false"] = "function.inside",
    ["INPUTS { X'; Gate; r[2]; }"] = "class.around",
    ["0 <= i < 2"] = "parameter.inside",
    ["r[2]"] = "entry.inside",
    ["// line"] = "comment.around",
  },
}
for name, expected in vim.spairs(expectations) do
  t.test("The query " .. name, function()
    local found = captures(name, sample)
    for text, capture in pairs(expected) do
      assert(vim.list_contains(found[text] or {}, capture), text .. " is not " .. capture)
    end
  end)
end

for _, folder in ipairs(vim.list_slice(arg, 2)) do
  local files = vim.fn.globpath(folder, "**/*.tlsf", true, true)
  t.test(("No error node in the %d files under %s"):format(#files, folder), function()
    assert(#files > 0)
    local broken = vim.tbl_filter(function(file)
      local has_error = parse(t.read(file)):has_error()
      collectgarbage()
      return has_error
    end, files)
    t.equal(broken, {})
  end)
end

t.finish("tree-sitter")
