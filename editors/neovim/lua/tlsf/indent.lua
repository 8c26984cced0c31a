--- Indentation while typing. Whole files are the job of the server's formatter.
local M = {}

local KEEP = -1
local SEARCH_TIMEOUT_MS = 100

---@param line integer
---@param column integer
---@return boolean
local function in_comment_or_string(line, column)
  local group = vim.fn.synIDattr(vim.fn.synID(line, column, 0), "name")
  return group:find("Comment") ~= nil or group == "tlsfString" or group == "tlsfTodo"
end

--- The last character of code before `line`, and its line.
---@param line integer
---@return string, integer
local function code_before(line)
  for previous = line - 1, 1, -1 do
    local text = vim.fn.getline(previous)
    for column = #text, 1, -1 do
      local character = text:sub(column, column)
      if character:find("%S") and not in_comment_or_string(previous, column) then
        return character, previous
      end
    end
  end
  return "", 0
end

---@param line integer
---@return integer
function M.of_line(line)
  local text = vim.fn.getline(line)
  if not text:find("^%s*/[/*]") and in_comment_or_string(line, 1) then
    return KEEP
  end
  vim.fn.cursor(line, 1)
  local opener = vim.fn.searchpair("[[({]", "", "[])}]", "bnW", function()
    return in_comment_or_string(vim.fn.line("."), vim.fn.col(".")) and 1 or 0
  end, 0, SEARCH_TIMEOUT_MS)
  if opener <= 0 then
    return 0
  elseif text:find("^%s*[%])}]") then
    return vim.fn.indent(opener)
  end

  local inside = vim.fn.indent(opener) + vim.fn.shiftwidth()
  local last, previous = code_before(line)
  local heading = vim.fn.getline(opener)
  if previous == opener or last == ";" or last == "}" or heading:find("^%s*INFO") then
    return inside
  end
  -- An item of a section goes on one step further in; within parentheses, lines stay level.
  local step = heading:find("^%s*%u*%s*{") and vim.fn.shiftwidth() or 0
  return math.max(inside + step, vim.fn.indent(previous))
end

return M
