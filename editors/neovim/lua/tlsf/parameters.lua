--- `:TlsfSet`: other values for the parameters, without an edit.
local server = require("tlsf.server")

local M = {}

---@class tlsf.Parameter
---@field name string
---@field value integer?
---@field overridden boolean

--- Larger numbers would lose digits on their way through JSON.
local MOST_DIGITS = 14

--- Like `server.ask`, but reports a failure to the user.
---@param source integer
---@param name string
---@param arguments table
---@param on_success fun(answer: any)
local function ask(source, name, arguments, on_success)
  server.ask(source, name, arguments, function(failure, answer)
    if failure then
      return server.report(failure)
    end
    on_success(answer)
  end)
end

---@param parameters tlsf.Parameter[]
---@return string
function M.describe(parameters)
  local shown = vim.tbl_map(function(parameter)
    local value = type(parameter.value) == "number" and ("%d"):format(parameter.value) or "?"
    return parameter.name .. " = " .. value .. (parameter.overridden and " (overridden)" or "")
  end, parameters)
  return table.concat(shown, ", ")
end

---@param source integer
function M.show(source)
  ask(source, "tlsf/parameters", {}, function(parameters)
    vim.notify(#parameters > 0 and M.describe(parameters) or "This specification has no parameters")
  end)
end

--- The new value of each name, false to reset it. Gives nil after reporting a bad word.
---@param text string
---@return table<string, integer|false>?
local function parse(text)
  local changes = {}
  for word in text:gmatch("[^%s,]+") do
    local name, value = word:match("^([^=]+)=(%d*)$")
    if not name then
      return server.report(("expected NAME=NUMBER (0 or more) or NAME=, not %q"):format(word))
    elseif #value > MOST_DIGITS then
      return server.report(value .. " is too large")
    end
    changes[name] = tonumber(value) or false
  end
  return changes
end

---@param source integer
---@param call vim.api.keyset.create_user_command.command_args
function M.run(source, call)
  local changes = parse((call.args:gsub("%s*=%s*(%-?%d)", "=%1")))
  if not changes then
    return
  elseif vim.tbl_isempty(changes) and not call.bang then
    return M.show(source)
  end
  ask(source, "tlsf/parameters", {}, function(parameters)
    local overrides = vim.empty_dict()
    for _, parameter in ipairs(call.bang and {} or parameters) do
      overrides[parameter.name] = parameter.overridden and parameter.value or nil
    end
    for name, value in pairs(changes) do
      overrides[name] = value or nil
    end
    require("tlsf.overrides").set(source, overrides, function(failure)
      if failure then
        return server.report(failure)
      end
      require("tlsf.view").refresh_all(source)
      M.show(source)
    end)
  end)
end

---@param source integer
---@return string[]
function M.complete(source)
  return vim.tbl_map(function(name)
    return name .. "="
  end, server.names(source, "tlsf/parameters"))
end

return M
