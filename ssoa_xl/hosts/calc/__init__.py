"""LibreOffice Calc. Basic calls the bridge in LibreOffice's own Python, and the bridge calls our worker."""
