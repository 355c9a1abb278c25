' Made by "ssoa-xl install". With VBA support a range comes as an object, so a whole column costs nothing.
Option VBASupport 1

{{functions}}
