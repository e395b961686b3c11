version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
  settings:
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
        - name: early-return
        - name: error-naming
        - name: error-return
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unexported-return
        - name: unused-parameter
        - name: var-naming
    depguard:
      rules:
        pure-protocol:
          files: ["**/node/internal/cluster/*.go", "!$test"]
          deny:
            - {pkg: net$, desc: the protocol is a pure state machine}
            - {pkg: os, desc: the protocol is a pure state machine}
            - {pkg: sync, desc: the protocol is a pure state machine}
        one-resp-library:
          files: ["!**/node/internal/wire/resp/*.go"]
          deny:
            - {pkg: github.com/tidwall/redcon, desc: go through node/internal/wire/resp}
        imports-point-one-way:
          files: ["**/node/**"]
          deny:
            - {pkg: github.com/shardlab/shardlab/sandbox, desc: a node knows nothing of what is around it}
        light-test-kit:
          files: ["**/node/**", "**/sandbox/**"]
          deny:
            - {pkg: github.com/spf13/cobra, desc: users import these packages in their tests}
            - {pkg: github.com/charmbracelet, desc: users import these packages in their tests}
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
