"""What Excel and LibreOffice share: the buttons, setting them up, and the workbooks with macros."""
