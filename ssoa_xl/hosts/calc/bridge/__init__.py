"""The part that is copied into the user's profile, and runs in LibreOffice's own Python.

That may be as old as 3.8 and has none of our dependencies, so this imports only UNO and the standard library.
"""
