"""One file format a module. Each reader takes bytes and gives a `Table`."""
