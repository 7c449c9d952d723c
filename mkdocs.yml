site_name: squirm
theme: readthedocs
exclude_docs: tools/
hooks: [docs/tools/pages.py]
validation: {anchors: warn, omitted_files: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            force_inspection: true  # some docstrings are put together at import
            show_root_heading: true
            show_source: false
            docstring_options: {warnings: false}
nav:
  - Home: index.md
  - Start: [tutorial.md, gallery.md]
  - Use: [api.md, case-files.md, particle-files.md, output.md, swimmers.md, geometry.md, rheology.md, noise.md, bonds.md, solute.md, viscosity.md, tracers.md, clusters.md]
  - Trust: [method.md, validation.md, sources.md, performance.md]
  - Develop: [architecture.md, extending.md, contributing.md, reference.md]
markdown_extensions: [pymdownx.superfences]
