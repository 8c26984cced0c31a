-- A minimal test runner for `nvim -l`.
local M = {}

local passed, failed = 0, 0

M.editors = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))))

function M.test(name, body)
  if not name:find(vim.env.ONLY or "", 1, true) then
    return
  end
  local ok, failure = xpcall(body, debug.traceback)
  io.stdout:write(ok and "ok    " or "FAIL  ", name, "\n", ok and "" or failure .. "\n")
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\n but got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

function M.finish(suite)
  io.stdout:write(("%s: %d passed, %d failed\n"):format(suite, passed, failed))
  vim.cmd.cquit({ count = failed > 0 and 1 or 0, bang = true })
end

return M
