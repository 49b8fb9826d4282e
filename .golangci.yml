version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - forcetypeassert
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    misspell:
      ignore-rules: [colour]
    revive:
      rules:
        - name: exported
          arguments: [disable-checks-on-methods, disable-stuttering-check]
        - name: package-comments
        - name: indent-error-flow
        - name: unused-parameter
        - name: error-naming
  exclusions:
    presets: [std-error-handling]
    rules:
      # A specification keeps its paper's letters, such as Q and S.
      - path: ^spec/
        text: captLocal
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
