version: 2
project_name: shardlab

before:
  hooks:
    - mkdir -p completions
    - sh -c 'for shell in bash zsh fish; do go run ./cmd/shardlab completion $shell > completions/shardlab.$shell || exit; done'
    - sh -c 'go run ./cmd/shardlab completion powershell > completions/shardlab.ps1'

builds:
  - main: ./cmd/shardlab
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X main.stampedVersion={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files: [LICENSE, NOTICE, README*, docs/*, completions/*]

nfpms:
  - formats: [deb]
    maintainer: The shardlab authors
    description: A whole Valkey/Redis cluster in one process, to learn from and to test against
    homepage: https://github.com/shardlab/shardlab
    license: MIT
    section: database
    contents:
      - {src: completions/shardlab.bash, dst: /usr/share/bash-completion/completions/shardlab}
      - {src: completions/shardlab.zsh, dst: /usr/share/zsh/vendor-completions/_shardlab}
      - {src: completions/shardlab.fish, dst: /usr/share/fish/vendor_completions.d/shardlab.fish}
      - {src: LICENSE, dst: /usr/share/doc/shardlab/copyright}
      - {src: NOTICE, dst: /usr/share/doc/shardlab/NOTICE}
      - {src: docs/*, dst: /usr/share/doc/shardlab/}

checksum:
  name_template: checksums.txt
