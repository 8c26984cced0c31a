--- `:TlsfExport`: the specification in a solver's format.
return require("tlsf.exporter")({
  name = "export",
  title = "As",
  request = "tlsf.export",
  formats = "tlsf.exportFormats",
})
