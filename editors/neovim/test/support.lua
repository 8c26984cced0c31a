-- An editor for each test, and expressions that read its state.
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

local function rewrite(file, old, new)
  vim.fn.writefile(vim.split(t.read(file):gsub(vim.pesc(old), new), "\n"), file, "b")
end

return {
  t = t,
  plugin = plugin,
  test = test,
  text_of = text_of,
  rewrite = rewrite,
  BASIC_BUFFER = BASIC_BUFFER,
  BASIC = BASIC,
  BASIC_BAR = BASIC_BAR,
  TRACE = TRACE,
  TRACE_BAR = TRACE_BAR,
  HOVER = HOVER,
  DIAGNOSTICS = DIAGNOSTICS,
  NOTES = NOTES,
  LINE = LINE,
  HIGHLIGHTED = HIGHLIGHTED,
}
