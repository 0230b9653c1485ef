# `make docs` builds this. The pages are plain Markdown; .mkdocs/ adds what is generated.
site_name: regions
site_description: Design lockdown regions that keep the most travel for the fewest infections
strict: true
use_directory_urls: false
hooks: [.mkdocs/pages.py, .mkdocs/reference.py, .mkdocs/search.py]
watch: [README.md, figures, regions]
extra_css: [style.css]
extra_javascript: [search.js]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # it would come from another host
  icon:
    logo: material/map-outline
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight, toc.follow]

markdown_extensions:
  - pymdownx.betterem
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that GitHub gives, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search:
      # Words part at spaces, brackets, commas and the like, and at a hyphen that is not in a flag.
      separator: '[\s,;()\[\]]+|(?<=\w)(?<!--[\w-]*)-'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [.mkdocs/docstrings.py]
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_labels: false
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            line_length: 88

nav:
  - Home: index.md
  - Learn:
      - From data to a report: tutorial.md
      - An example notebook: provinces.md
      - Glossary: glossary.md
  - Get data in:
      - Download a real country: download.md
      - Import your own files: import.md
      - Messy files to practise on: messy.md
      - Handle missing and late reports: reports.md
  - Design regions:
      - Brief a minister: brief.md
      - Give places levels of measures: tiers.md
      - Find and compare divisions: commands.md
      - Start from today's reports: as-of.md
      - Limit the burden: constraints.md
      - Weigh infections and trips: weights.md
      - Use the report: report.md
      - Update and re-plan: planning.md
      - Run many searches: sweeps.md
      - Work from Python: python.md
      - Maps and plots: plots.md
  - Test a choice:
      - Rivals and backtests: backtest.md
      - Vary the assumptions: robustness.md
      - Try other models: models.md
      - Fit parameters to cases: fitting.md
      - Assess past measures: measures.md
  - Look up:
      - Command reference: command-reference.md
      - Python reference: python-reference.md
      - File formats and checks: data.md
      - Neighbours and borders: geography.md
      - The model and its limits: model.md
  - Understand:
      - The search: search.md
      - Speed and quality: performance.md
      - The source papers, reproduced: reproduction.md
      - Development: development.md
