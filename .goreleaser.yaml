version: 2
project_name: bpmnchor

builds:
  - main: ./cmd/bpmnchor
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X main.release=v{{ .Version }}"]
    # With the time of the commit, the same commit gives the same program.
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    # The models are those that the README and the manual use.
    files:
      - README.md
      - CONTRIBUTING.md
      - docs
      - testdata/order.bpmn
      - testdata/out-of-stock.bpmn
      - testdata/examples

checksum:
  name_template: checksums.txt

# Named here, so that a clone without a remote can build a snapshot too.
release:
  github: {owner: bpmnchor, name: bpmnchor}
