"""The paper's data sets, protocol and figures."""
