# Both run the `tlsf` on the PATH.
- id: tlsf-check
  name: tlsf check
  description: Show the errors and warnings of TLSF specifications
  entry: tlsf check
  language: system
  files: (?i)\.tlsf$
  require_serial: true
- id: tlsf-fmt
  name: tlsf fmt
  description: Format TLSF specifications
  entry: tlsf fmt
  language: system
  files: (?i)\.tlsf$
  require_serial: true
