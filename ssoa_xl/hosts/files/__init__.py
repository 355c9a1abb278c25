"""Studies in files: workbooks and folders of CSV tables."""
