version: "2"

run:
  tests: true

linters:
  default: standard
  # No spelling linter: the project writes British English and also accepts --neighbors.
  enable:
    - bidichk
    - copyloopvar
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - nilerr
    - nolintlint
    - unconvert
    - wastedassign
  settings:
    errcheck:
      # A failed write to the terminal has nowhere to be reported; files go through Flush and Close.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    gocritic:
      disabled-checks:
        - captLocal # matrices keep the capitals of their formulas
        - ifElseChain
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
