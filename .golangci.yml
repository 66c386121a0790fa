version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - intrange
    - nilnesserr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports flow one way: planner, events and config stand alone; store takes events; units takes planner
    # and events; daemon takes all but config; adapters take the daemon too; only the command takes everything.
    depguard:
      rules:
        planner:
          list-mode: lax
          files: ["${base-path}/planner/**", "!$test"]
          allow: [github.com/backhaul/backhaul/planner]
          deny:
            - {pkg: github.com/backhaul/backhaul, desc: planner imports nothing of ours}
            - {pkg: os, desc: planner does no input or output}
            - {pkg: net, desc: planner does no input or output}
        events:
          list-mode: lax
          files: ["${base-path}/events/**", "!$test"]
          allow: [github.com/backhaul/backhaul/events]
          deny: [{pkg: github.com/backhaul/backhaul, desc: events imports nothing of ours}]
        config:
          list-mode: lax
          files: ["${base-path}/config/**", "!$test"]
          allow: [github.com/backhaul/backhaul/config]
          deny: [{pkg: github.com/backhaul/backhaul, desc: config imports nothing of ours}]
        store:
          list-mode: lax
          files: ["${base-path}/store/**", "!$test"]
          allow: [github.com/backhaul/backhaul/store, github.com/backhaul/backhaul/events]
          deny: [{pkg: github.com/backhaul/backhaul, desc: store imports only events}]
        units:
          list-mode: lax
          files: ["${base-path}/internal/units/**", "!$test"]
          allow: [github.com/backhaul/backhaul/events, github.com/backhaul/backhaul/planner]
          deny: [{pkg: github.com/backhaul/backhaul, desc: units imports only planner and events}]
        daemon:
          list-mode: lax
          files: ["${base-path}/daemon/**", "!$test"]
          allow:
            - github.com/backhaul/backhaul/daemon
            - github.com/backhaul/backhaul/events
            - github.com/backhaul/backhaul/internal/units
            - github.com/backhaul/backhaul/planner
            - github.com/backhaul/backhaul/store
          deny: [{pkg: github.com/backhaul/backhaul, desc: "daemon imports only planner, events, units and store"}]
        adapters:
          list-mode: lax
          files: ["${base-path}/adapters/**", "!$test"]
          allow:
            - github.com/backhaul/backhaul/adapters
            - github.com/backhaul/backhaul/daemon
            - github.com/backhaul/backhaul/events
            - github.com/backhaul/backhaul/internal/units
            - github.com/backhaul/backhaul/planner
            - github.com/backhaul/backhaul/store
          deny: [{pkg: github.com/backhaul/backhaul, desc: "adapters import only planner, events, units, store, daemon and each other"}]
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
