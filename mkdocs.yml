site_name: quayquake
site_description: Does this earthquake damage this quay wall?
# So that site/index.html opens from the disk, with no server.
use_directory_urls: false
exclude_docs: scripts/
extra_css: [style.css]

theme:
  name: readthedocs
  # Pygments colours the code, so a page fetches nothing.
  highlightjs: false
  navigation_depth: 2

markdown_extensions:
  - codehilite: { noclasses: true, guess_lang: false, nobackground: true }
  - toc: { permalink: true }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Start:
      - Installing: install.md
      - Tutorial: tutorial.md
      - The method in brief: methods.md
      - The command: command.md
  - Give your data:
      - Files and tables: files.md
      - Records: records.md
      - Profiles: profiles.md
  - Assess a wall:
      - Acting coefficient: acting.md
      - Gravity walls: walls.md
      - Sheet-pile walls: sheet-piles.md
      - Verdicts: verify.md
      - Design checks: design-checks.md
      - Plots and drawings: drawings.md
      - Reports: report.md
  - Assess the ground:
      - Site response: site.md
      - Liquefaction: liquefaction.md
      - Slopes: slopes.md
  - Allow for uncertainty:
      - Studies: studies.md
      - Resuming and clusters: clusters.md
      - Reliability: reliability.md
      - Sensitivity and fragility: analyses.md
      - Residual deformation: tn378.md
      - As an engine: engine.md
  - Test a formula:
      - Case histories: cases.md
      - Comparing formulas: compare.md
      - Fitting a formula: fitting.md
  - Work with motions:
      - Spectra and sliding: motions.md
      - Level 1 motions: amplification.md
      - Level 2 motions: level2.md
      - Ground movement: ground-movement.md
  - Judge the results:
      - Validation: validation.md
      - Values to check: unchecked.md
      - Limits: limits.md
      - Performance: performance.md
  - Look up and extend:
      - Reference: reference.md
      - Architecture: architecture.md
