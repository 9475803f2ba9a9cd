"""The paper's protocol: every method, tuned, and judged by the model of the reader."""
