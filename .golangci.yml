version: "2"
linters:
  default: standard
  enable:
    - containedctx
    - copyloopvar
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - lll
    - nilerr
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      # All output is built in memory, and written in one checked call.
      exclude-functions: [fmt.Fprintf, fmt.Fprintln]
    exhaustive:
      default-signifies-exhaustive: true
    lll:
      line-length: 120
      tab-width: 4
    gosec:
      excludes:
        - G104 # errcheck does that, and knows that writing to memory cannot fail
        - G115 # state numbers are packed into 32 bits, far above what fits in memory
        - G304 # reading the files that the user names is the program's job
  exclusions:
    rules:
      - path: _test\.go
        linters: [gosec]
        text: G404|G204|G703 # seeded random numbers, and the programs that tests run
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/bpmnchor/bpmnchor]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
