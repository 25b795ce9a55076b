"""The staged menus. They know a terminal only as something that prints and answers."""
