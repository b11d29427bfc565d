site_name: Relay toolkit
site_description: Relay protection calculations that show their working
exclude_docs: |
  tools/
  __pycache__/
  *.mo

theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.sections
    - navigation.footer

extra:
  generator: false
  version:
    provider: mike
extra_css:
  - site.css

validation:
  omitted_files: warn
  anchors: warn

plugins:
  - search
  - gen-files:
      scripts: [docs/tools/reports.py]
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/tools/live_docstrings.py]
            docstring_options:
              warnings: false
              returns_multiple_items: false
              returns_named_value: false
            members_order: [__all__, source]
            # The inherited fields. Inherited methods stand once, on relaycore's page.
            inherited_members: [name, transformer, faults, grid, sources, report, sheet, ok]
            filters: ["!^_"]
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            heading_level: 1
            docstring_section_style: list

markdown_extensions:
  - l2m4m:LaTeX2MathMLExtension
  - tables
  - toc:
      permalink: true
      toc_depth: 2
      # It keeps Cyrillic letters in anchors.
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences

nav:
  - Start: index.md
  - Tutorials:
      - tutorials/autotransformer.md
      - tutorials/fleet.md
      - tutorials/record.md
  - Українською:
      - uk/index.md
      - uk/autotransformer.md
      - uk/fleet.md
      - uk/record.md
      - uk/glossary.md
  - Methods:
      - ret670.md
      - ret670-earth-fault.md
      - saturation.md
      - rnt565.md
      - oltcmodel.md
      - network.md
      - pandapower.md
      - backupcentral.md
  - Reference:
      - install.md
      - units.md
      - case-files.md
      - ret670-keys.md
      - published-data.md
      - fleets.md
      - fleet-columns.md
      - records.md
      - results.md
      - embedding.md
      - extending.md
  - Before you sign:
      - papers.md
      - unconfirmed.md
      - glossary.md
  - API:
      - api/relaycore.md
      - api/relaycore.kinds.md
      - api/relaycore.typing.md
      - api/oltcmodel.md
      - api/ret670.md
      - api/rnt565.md
      - api/backupcentral.md
  - The project:
      - speed.md
      - testing.md
      - versions.md
      - architecture.md
