--- `:TlsfExportMonitor`: a circuit that watches a real system.
return require("tlsf.exporter")({
  name = "monitor",
  title = "The monitor as",
  request = "tlsf.exportMonitor",
  formats = "tlsf.controllerFormats",
})
