site_name: cflp-verify
strict: true
use_directory_urls: false
hooks: [docs/mkdocs_hooks.py]
exclude_docs: |
  *.py
  __pycache__
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - Start: [tutorial.md, glossary.md, another-paper.md]
  - State a problem: [model.md, mechanisms.md, symbolic-sizes.md, games.md]
  - Use your own code: [loading.md, operations.md, rule.md]
  - Prove lower bounds: [lower-bounds.md, searching.md]
  - Write a paper: [latex.md]
  - Keep results: [claims.md, ci.md]
  - Reference: [commands.md, results.md, python.md, api.md, workers.md, limits.md]
  - What is known: [audit.md, catalogue.md, known-bounds.md]
  - Judge the tool: [trust.md, certificates.md, evidence.md, walkthrough.md, tracing.md, fuzzing.md, benchmarks.md]
  - Lemmas:
      - lemmas/index.md
      - lemmas/tracing.md
      - lemmas/properties.md
      - lemmas/ratios.md
      - lemmas/all-sizes.md
      - lemmas/chains.md
      - lemmas/lower-bounds.md
      - lemmas/nonlinear.md
  - Change the tool: [how-it-works.md, contributing.md]
