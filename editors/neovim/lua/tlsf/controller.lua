--- `:TlsfExportController`: a synthesized controller.
return require("tlsf.exporter")({
  name = "controller",
  title = "The controller as",
  request = "tlsf.exportController",
  formats = "tlsf.controllerFormats",
})
