"""Where studies live: files, Excel and Calc. Each reads grids of cells and draws a report."""
