# ruff as .ci/run runs it, but fixing what it can. Turn it on with `pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: python
        # Keep this range the same as in pyproject.toml.
        additional_dependencies: &ruff ["ruff>=0.17,<0.18"]
        types_or: [python, pyi]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: python
        additional_dependencies: *ruff
        types_or: [python, pyi, markdown] # it formats the manual's Python too
        require_serial: true
