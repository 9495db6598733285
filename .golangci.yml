version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, misspell, nolintlint, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Naming an embedded field is often clearer than leaving it out.
      - {linters: [staticcheck], text: QF1008}
      # Wrong for a method behind an unexported interface, and for var _ = register(...).
      - {linters: [unparam], text: is never used}
