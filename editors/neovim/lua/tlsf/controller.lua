--- `:TlsfExportController`: a synthesized controller.
return require("tlsf.exporter")({
  name = "controller",
  title = "The controller as",
  request = "tlsf.exportController",
  formats = "tlsf.controllerFormats",
  arguments = function(text)
    local format, rest = text:match("^(%S*)%s*(.*)$")
    local prefer = vim.tbl_filter(function(formula)
      return vim.trim(formula) ~= ""
    end, vim.split(rest, ";"))
    return { format = format, prefer = prefer }
  end,
})
