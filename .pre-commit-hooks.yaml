# Both run the `tlsf` on the PATH. `--` is in `args`, so that a user's flags can stand before it.
- id: tlsf-check
  name: tlsf check
  description: Show the errors and warnings of TLSF specifications
  entry: tlsf check
  args: ["--"]
  language: system
  files: (?i)\.tlsf$
  require_serial: true
- id: tlsf-fmt
  name: tlsf fmt
  description: Format TLSF specifications
  entry: tlsf fmt
  args: ["--"]
  language: system
  files: (?i)\.tlsf$
  require_serial: true
