"""The paper's checkable claims, a module for each section. Each lists its own as `CLAIMS`."""
