"""The one reader of the tables that users keep in spreadsheets."""
