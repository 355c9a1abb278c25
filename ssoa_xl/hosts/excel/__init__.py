"""Excel. The add-in's VBA reads and draws cells, and asks Python for everything else.

On Windows it asks through xlwings' server, which also runs the worksheet functions. A Mac has no such
server, so there the same requests travel through files.
"""
