"""This version of seqdiv beside one that is installed in another environment: results and times."""
