version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - gocyclo
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    depguard:
      rules:
        internal:
          list-mode: lax
          files: ["**/internal/{allocation,atomicfile,fault,git,host,lazy,list,memo,nnls,option,placeholder,proc,sbatch,text,usage}/*.go", "**/configs/*.go", "**/harness/internal/{changepoint,chart,dimension,document,metric,table}/*.go", "!$test"]
          allow: [lpscale/internal]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        curve:
          list-mode: lax
          files: ["**/harness/internal/{curve,forecast,warning}/*.go", "!$test"]
          allow: [lpscale/internal, lpscale/harness/internal/curve, lpscale/harness/internal/dimension, lpscale/harness/internal/metric]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        lp:
          list-mode: lax
          files: ["**/solver/lp/*.go", "!$test"]
          allow: [lpscale/internal]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        comm:
          list-mode: lax
          files: ["**/solver/comm/*.go", "**/solver/comm/**/*.go", "**/solver/bsf/*.go", "!$test"]
          allow: [lpscale/internal/connection, lpscale/internal/fault, lpscale/solver/comm]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        files:
          list-mode: lax
          files: ["**/solver/lpfile/*.go", "**/generators/*.go", "!$test"]
          allow: [lpscale/internal, lpscale/solver/lp$]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        solvers:
          list-mode: lax
          files: ["**/solver/*.go", "**/solver/{alfamove,conewalk,edgewalk,fejer,newton,pdhg,pursuit,simplex,internal}/**", "!$test"]
          allow: [lpscale/internal/fault, lpscale/internal/memo, lpscale/internal/nnls, lpscale/internal/option, lpscale/internal/text, lpscale/solver$, lpscale/solver/lp$, lpscale/solver/comm$, lpscale/solver/bsf, lpscale/internal/claim, lpscale/solver/internal, lpscale/solver/conewalk, lpscale/solver/alfamove/internal, lpscale/solver/pdhg/internal, lpscale/solver/edgewalk]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        config:
          list-mode: lax
          files: ["**/harness/{catalog,config}/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/generators, lpscale/configs, lpscale/harness/catalog, lpscale/harness/internal/figure, lpscale/harness/internal/table]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        store:
          list-mode: lax
          files: ["**/harness/store/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver$, lpscale/solver/lp$]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        plan:
          list-mode: lax
          files: ["**/harness/{plan,timings}/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver$, lpscale/solver/comm/sim, lpscale/harness/internal/simgrid, lpscale/harness/internal/table, lpscale/harness/internal/printed, lpscale/harness/internal/figure, lpscale/harness/internal/launch, lpscale/harness/internal/observe, lpscale/harness/catalog, lpscale/harness/config, lpscale/harness/store]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        analysis:
          list-mode: lax
          files: ["**/harness/analysis/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/changepoint, lpscale/harness/internal/curve, lpscale/harness/internal/forecast, lpscale/harness/internal/metric, lpscale/harness/internal/warning, lpscale/internal/fault, lpscale/internal/lazy, lpscale/internal/list, lpscale/internal/nnls, lpscale/internal/text, lpscale/solver$, lpscale/harness/store, lpscale/harness/internal/released]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        # These are analysis and all that it may import. None may import a solver, or the two packages that do.
        analysis-links-no-solver:
          list-mode: lax
          files: ["**/harness/{analysis,store}/*.go", "**/harness/internal/{changepoint,curve,dimension,forecast,metric,released,warning}/*.go", "**/internal/{atomicfile,fault,git,host,lazy,list,nnls,option,text,usage}/*.go", "**/solver/*.go", "**/solver/{comm,lp}/*.go", "!$test"]
          allow: [lpscale/solver/comm$, lpscale/solver/lp$]
          deny:
            - {pkg: lpscale/solver/, desc: analysis links no concrete solver}
            - {pkg: lpscale/harness/catalog, desc: analysis links no concrete solver}
            - {pkg: lpscale/internal/claim, desc: analysis links no concrete solver}
        report:
          list-mode: lax
          files: ["**/harness/report/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/harness/analysis, lpscale/harness/store, lpscale/harness/internal/chart, lpscale/harness/internal/curve, lpscale/harness/internal/document, lpscale/harness/internal/figure]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        figure:
          list-mode: lax
          files: ["**/harness/internal/{figure,released}/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver$, lpscale/harness/store]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        launch:
          list-mode: lax
          files: ["**/harness/internal/launch/*.go", "!$test"]
          allow: [lpscale/internal]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        simgrid:
          list-mode: lax
          files: ["**/harness/internal/simgrid/*.go", "!$test"]
          allow: [lpscale/internal, lpscale/solver/comm]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        calibration:
          list-mode: lax
          files: ["**/harness/internal/calibration/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/harness/catalog, lpscale/harness/internal/measure, lpscale/harness/internal/observe]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        observe:
          list-mode: lax
          files: ["**/harness/internal/observe/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/harness/internal/launch, lpscale/harness/store]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        measure:
          list-mode: lax
          files: ["**/harness/internal/{measure,verdict}/*.go", "!$test"]
          allow: [lpscale/harness/internal/printed, lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/harness/catalog, lpscale/harness/store, lpscale/harness/internal/observe, lpscale/harness/internal/verdict]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        invoke:
          list-mode: lax
          files: ["**/harness/internal/{build,invoke,mpicheck,printed}/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/harness/catalog, lpscale/harness/config, lpscale/harness/plan, lpscale/harness/store, lpscale/harness/internal/launch, lpscale/harness/internal/observe, lpscale/harness/internal/invoke]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        runner:
          list-mode: lax
          files: ["**/harness/internal/{progress,runner}/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/harness/catalog, lpscale/harness/config, lpscale/harness/plan, lpscale/harness/store, lpscale/harness/internal/launch, lpscale/harness/internal/observe, lpscale/harness/internal/build, lpscale/harness/internal/invoke, lpscale/harness/internal/measure, lpscale/harness/internal/mpicheck, lpscale/harness/internal/printed, lpscale/harness/internal/simgrid, lpscale/harness/internal/verdict]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        doctor:
          list-mode: lax
          files: ["**/harness/internal/doctor/*.go", "!$test"]
          allow: [lpscale/harness/internal/dimension, lpscale/harness/internal/metric, lpscale/internal, lpscale/solver, lpscale/harness/catalog, lpscale/harness/config, lpscale/harness/plan, lpscale/harness/store, lpscale/harness/internal/launch, lpscale/harness/internal/observe, lpscale/harness/internal/invoke, lpscale/harness/internal/mpicheck, lpscale/harness/internal/runner]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        harness:
          list-mode: lax
          files: ["**/harness/*.go", "!$test"]
          allow: [lpscale/internal, lpscale/solver, lpscale/generators, lpscale/harness/]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        slurm:
          list-mode: lax
          files: ["**/slurm/*.go", "!$test"]
          allow: [lpscale/internal, lpscale/harness, lpscale/solver$, lpscale/solver/comm/mpi]
          deny: [{pkg: lpscale, desc: imports run one way; see docs/developing.md}]
        empi:
          files: ["$all", "!**/solver/comm/mpi/*.go"]
          deny: [{pkg: github.com/emer/empi, desc: only comm/mpi may import empi}]
        yaml:
          files: ["**/solver/**", "**/generators/*.go"]
          deny: [{pkg: gopkg.in/yaml.v3, desc: solvers know nothing of YAML}]
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      extra-words:
        - {typo: mend, correction: fix}
        - {typo: mends, correction: fixes}
        - {typo: mended, correction: fixed}
        - {typo: dear, correction: expensive}
        - {typo: dearer, correction: costlier}
        - {typo: dearest, correction: costliest}
        - {typo: fro, correction: alternately}
    gocyclo:
      min-complexity: 25
    errcheck:
      exclude-functions:
        # Progress and messages; files are printed through a bufio.Writer whose Flush is checked.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # Files that were only read, or that a child process wrote.
        - (*os.File).Close
        # Temporary folders.
        - os.RemoveAll
  exclusions:
    rules:
      # A struct tag cannot be broken.
      - {linters: [lll], source: '`(yaml|json):"'}
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
